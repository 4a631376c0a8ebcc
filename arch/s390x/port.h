/*
 * IBM Z. Up to 8 bytes are the compiler's builtins. 16 are spelled out, because some compilers
 * inline them and others do not: LPQ, STPQ and CDSG, which every 64-bit model has.
 *
 * Only a store followed by a load can be reordered, and CDSG is a full barrier, so only a seq_cst
 * store needs a fence.
 */
#ifndef ATOMRT_ARCH_S390X_PORT_H
#define ATOMRT_ARCH_S390X_PORT_H

#include "base/port_terms.h"

#define PORT_NAME "s390x"
#define PORT_HAS_PAIRS
#define PAIR_WIDTH 16

/* A 16-byte operand gets an even register and the next, as these instructions need. */
INLINE bool pair_compare_exchange(void *object, wide_int *expected, wide_int desired,
                                  enum order order)
{
    wide_int wanted = *expected;
    (void)order;
    __asm__ volatile("cdsg %0, %1, 0(%2)"
                     : "+d"(*expected)
                     : "d"(desired), "a"(object)
                     : "memory", "cc");
    return *expected == wanted;
}

INLINE wide_int pair_load(void *object, enum order order)
{
    wide_int value;
    (void)order;
    __asm__ volatile("lpq %0, 0(%1)" : "=d"(value) : "a"(object) : "memory");
    return value;
}

INLINE void pair_store(void *object, wide_int desired, enum order order)
{
    __asm__ volatile("stpq %0, 0(%1)" ::"d"(desired), "a"(object) : "memory");
    if (order == ORDER_SEQ_CST)
        __atomic_thread_fence(__ATOMIC_SEQ_CST);
}

#include "arch/generic/builtins.h"

#endif
