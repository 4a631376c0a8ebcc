/*
 * POWER and PowerPC, of either width and byte order. Accesses are the compiler's relaxed builtins,
 * and those of pair.h. SYNC goes before seq_cst, and LWSYNC before a release and after an acquire.
 * The compiler picks the fences, since the e500 traps on LWSYNC.
 *
 * On 32-bit CPUs SYNC also follows seq_cst, so that the __sync names can share its code.
 */
#ifndef ATOMRT_ARCH_POWER_PORT_H
#define ATOMRT_ARCH_POWER_PORT_H

#include "base/port_terms.h"

#define PORT_ORDERS_BY_FENCES 1
#define PORT_HAS_THREAD_ID

#ifdef __powerpc64__
#define PORT_NAME "power"
#define PORT_SEQ_CST_IS_BARRIER 0
#define THREAD_REGISTER "13"
#include "pair.h"
#else
#define PORT_NAME "powerpc"
#define PORT_SEQ_CST_IS_BARRIER 1
#define PORT_SHARES_SYNC 1
#define PORT_RARE_WIDTHS (1 | 2 | 4)
#define THREAD_REGISTER "2"
#define PAIR_WIDTH 0

/* By its distance. The compiler would build a frame and find the GOT, in twice the instructions. */
#define port_read_flag(name) \
    __extension__({ \
        int value, link; \
        __asm__ volatile("mflr %1\n" \
                         "bcl 20, 31, 1f\n" \
                         "1: mflr %0\n" \
                         "mtlr %1\n" \
                         "addis %0, %0, " #name "-1b@ha\n" \
                         "lbz %0, " #name "-1b@l(%0)" \
                         : "=b"(value), "=r"(link)); \
        value; \
    })
#endif

INLINE void port_fence(enum order order)
{
    if (order == ORDER_SEQ_CST)
        __atomic_thread_fence(__ATOMIC_SEQ_CST);
    else if (order != ORDER_RELAXED)
        __atomic_thread_fence(__ATOMIC_ACQ_REL);
}

INLINE uintptr_t port_thread_id(void)
{
    uintptr_t self;
    __asm__ volatile("mr %0, " THREAD_REGISTER : "=r"(self));
    return self;
}

#include "arch/generic/builtins.h"

#endif
