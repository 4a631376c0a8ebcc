/*
 * The device's lock table. A thread holds one lock, within one call, and CUDA promises that a
 * thread which has started keeps running, so waiting is safe even inside a warp.
 */
#include "port.h"

enum { LOCK_BITS = 14, FIRST_NAP_NS = 32, LONGEST_NAP_NS = 4096 };

// NOLINTNEXTLINE(misc-use-internal-linkage): the released PTX has it visible
HIDDEN uint32_t atomrt_nvptx_locks[1 << LOCK_BITS];

NOINLINE uintptr_t atomrt_nvptx_lock(const void *object)
{
    /* Multiplying spreads an array of any stride over the whole table. */
    uint32_t *lock =
        &atomrt_nvptx_locks[(uintptr_t)object * 0x9e3779b97f4a7c15U >> (64 - LOCK_BITS)];
    unsigned nap = FIRST_NAP_NS;
    /* Acquire pairs with the last holder's release. Waiting reads, so that it blocks nobody. */
    while (PTX(ATOM, exch, b32, acquire, ATOMRT_CUDA_SCOPE, lock, 1) != 0) {
        do {
            __asm__ volatile("nanosleep.u32 %0;" ::"r"(nap));
            nap = nap < LONGEST_NAP_NS ? 2 * nap : nap;
        } while (PTX(LOAD, b32, relaxed, ATOMRT_CUDA_SCOPE, lock) != 0);
    }
    return (uintptr_t)lock;
}
