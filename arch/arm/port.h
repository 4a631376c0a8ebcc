/*
 * 32-bit Arm. Accesses are relaxed and DMB gives the order: before a release, after an acquire, and
 * on both sides for seq_cst. Updates are exclusive loops (exclusive.h), or on Linux before v6K the
 * kernel's helpers (helpers.h). profile.h says which this CPU gets.
 */
#ifndef ATOMRT_ARCH_ARM_PORT_H
#define ATOMRT_ARCH_ARM_PORT_H

#include "base/port_terms.h"

#define PORT_NAME "arm"

#include "profile.h"

#if PORT_DETECTS
#include "helpers.h"
#endif

INLINE void port_fence(enum order order)
{
    if (order == ORDER_RELAXED)
        return;
#if PORT_DETECTS
    if (!has_exclusives())
        helper_barrier();
    else if (!cpu_has(CPU_DMB))
        CP15_BARRIER();
    else
#endif
        BARRIER();
}

INLINE void fence_before(enum order order)
{
    if (releases(order))
        port_fence(ORDER_SEQ_CST);
}

INLINE void fence_after(enum order order)
{
    if (acquires(order))
        port_fence(ORDER_SEQ_CST);
}

#if EXCLUSIVE_WIDTHS
#include "exclusive.h"

#define PORT_HAS_UPDATE
#define PORT_HAS_GUESS
#define PORT_STORES_BY_EXCHANGE
#define port_guess read_once
#define port_stores_by_exchange(width, object) ((width) == 8)

INLINE struct widths port_widths(void)
{
#if PORT_DETECTS
    /* The helper's 8-byte load writes. */
    return (struct widths){.native = cpu_has(CPU_EXCLUSIVES | CPU_HELPER_64) ? 15 : 1 | 2 | 4,
                           .blocks = cpu_has(CPU_EXCLUSIVES) ? 4 | 8 : 4};
#else
    /* Firmware saves the code that widening takes. */
    return (struct widths){.native = EXCLUSIVE_WIDTHS,
                           .blocks = __STDC_HOSTED__ ? EXCLUSIVE_WIDTHS & (4 | 8) : 0};
#endif
}

INLINE bool port_compare_exchange(size_t width, void *object, wide_int *expected, wide_int desired,
                                  enum order order)
{
    wide_int wanted = *expected;
    fence_before(order);
#if PORT_DETECTS
    if (!has_exclusives())
        *expected = atomrt_arm_helper_cas(width, object, wanted, desired);
    else
#endif
        *expected = exclusive_cas(width, object, wanted, desired);
    fence_after(order);
    return *expected == wanted;
}

INLINE bool port_update(enum operation operation, size_t width, void *object, wide_int operand,
                        enum order order, wide_int *old)
{
    if (width == 8 || operation > OP_XOR || !has_exclusives())
        return false;
    fence_before(order);
    *old = exclusive_update(operation, width, object, (uint32_t)operand);
    fence_after(order);
    return true;
}
#else
#define PORT_HAS_NO_ATOMICS
#endif

INLINE wide_int port_load(size_t width, void *object, enum order order)
{
    wide_int value = 0;
    /* For seq_cst only: ARMv8 code stores with STL, and no barrier after it. */
    fence_before(order);
    if (width < 8)
        value = read_once(width, object);
#if EXCLUSIVE_WIDTHS & 8
    else if (has_exclusives())
        value = exclusive_load_pair(object);
    else
        port_compare_exchange(width, object, &value, 0, ORDER_RELAXED);
#endif
    fence_after(order);
    return value;
}

INLINE void port_store(size_t width, void *object, wide_int desired, enum order order)
{
    fence_before(order);
    write_once(width, object, desired);
    fence_after(order);
}

#if !__STDC_HOSTED__
#include "interrupts.h"
#endif

#endif
