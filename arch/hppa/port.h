/*
 * 32-bit PA-RISC, whose only atomic instruction clears a word. Linux offers a compare-and-swap of
 * up to 8 bytes in its gateway page, under locks of its own, and GCC's code uses that through
 * libgcc. We cannot, because libgcc's functions have the names of ours.
 *
 * Loads are plain. A store must take the kernel's lock too, or it could land inside another CPU's
 * compare-and-swap. Accesses are relaxed, and every order but relaxed is a full fence.
 */
#ifndef ATOMRT_ARCH_HPPA_PORT_H
#define ATOMRT_ARCH_HPPA_PORT_H

#include "base/port_terms.h"

#define PORT_NAME "hppa"

/* Whether it found `*expected` and wrote `*desired`. All three are aligned to `width`. */
HIDDEN bool atomrt_hppa_kernel_cas(size_t width, void *object, const void *expected,
                                   const void *desired);

INLINE struct widths port_widths(void)
{
    return (struct widths){.native = 1 | 2 | 4 | 8, .blocks = 4 | 8};
}

INLINE void port_fence(enum order order)
{
    if (order != ORDER_RELAXED)
        __atomic_thread_fence(__ATOMIC_SEQ_CST);
}

INLINE wide_int port_load(size_t width, void *object, enum order order)
{
    fence_if(order == ORDER_SEQ_CST);
    /* The builtin goes through a floating-point register, the only kind that holds 8 bytes. */
    wide_int value =
        width == 8 ? __atomic_load_n((uint8 *)object, __ATOMIC_RELAXED) : read_once(width, object);
    port_fence(order);
    return value;
}

INLINE bool try_to_replace(size_t width, void *object, wide_int from, wide_int to)
{
    uint8 values[2];
    write_once(width, &values[0], from);
    write_once(width, &values[1], to);
    return atomrt_hppa_kernel_cas(width, object, &values[0], &values[1]);
}

INLINE bool port_compare_exchange(size_t width, void *object, wide_int *expected, wide_int desired,
                                  enum order order)
{
    wide_int wanted = *expected;
    fence_if(releases(order));
    /* The kernel does not say what it saw, so only a load can show a mismatch. */
    do
        *expected = port_load(width, object, ORDER_RELAXED);
    while (*expected == wanted && !try_to_replace(width, object, wanted, desired));
    fence_if(acquires(order));
    return *expected == wanted;
}

INLINE void port_store(size_t width, void *object, wide_int desired, enum order order)
{
    port_fence(order);
    while (!try_to_replace(width, object, port_load(width, object, ORDER_RELAXED), desired)) {
    }
    fence_if(order == ORDER_SEQ_CST);
}

#endif
