/*
 * 32-bit Arm. Accesses are relaxed and DMB gives the order: before a release, after an acquire, and
 * on both sides for seq_cst. Updates are exclusive loops (exclusive.h), or on Linux before v6K the
 * kernel's helpers (helpers.h). profile.h says which this CPU gets.
 */
#ifndef ATOMRT_ARCH_ARM_PORT_H
#define ATOMRT_ARCH_ARM_PORT_H

#include "base/port_terms.h"

#define PORT_NAME "arm"

#define PORT_ORDERS_BY_FENCES 1
#define PORT_SEQ_CST_IS_BARRIER 1

#include "helpers.h"
#include "profile.h"

/* For a CPU with exclusives. */
INLINE void barrier_if(bool is_needed, unsigned cpu)
{
    if (is_needed && LIKELY(cpu & CPU_DMB))
        BARRIER();
    else if (is_needed)
        CP15_BARRIER();
}

/* Three ways to fence, and detection, would be too much code at each of the table's words. */
#if PORT_DETECTS
static NOINLINE __attribute__((unused)) void full_barrier(void)
#else
INLINE void full_barrier(void)
#endif
{
    unsigned cpu = features_for(0);
    if (cpu & CPU_EXCLUSIVES)
        barrier_if(true, cpu);
    else
        helper_barrier();
}

INLINE void port_fence(enum order order)
{
    if (order != ORDER_RELAXED)
        full_barrier();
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
    if (cpu_has(CPU_EXCLUSIVES))
        return (struct widths){.native = EXCLUSIVE_WIDTHS, .blocks = 4 | 8};
    /* The helper's 8-byte load writes. */
    return (struct widths){.native = 1 | 2 | 4 | (cpu_has(CPU_HELPER_64) ? 8 : 0), .blocks = 4};
#else
    /* Firmware saves the code that widening takes. */
    return (struct widths){.native = EXCLUSIVE_WIDTHS,
                           .blocks = SYSTEM_IS_HOSTED ? EXCLUSIVE_WIDTHS & (4 | 8) : 0};
#endif
}

INLINE bool port_compare_exchange(size_t width, void *object, wide_int *expected, wide_int desired,
                                  enum order order)
{
    unsigned cpu = features_for(width);
    if (!(cpu & CPU_EXCLUSIVES))
        return helper_cas(width, object, expected, desired);
    barrier_if(releases(order), cpu);
    bool is_written = exclusive_cas(width, object, expected, desired);
    barrier_if(acquires(order), cpu);
    return is_written;
}

INLINE bool port_update(enum operation operation, size_t width, void *object, wide_int operand,
                        enum order order, wide_int *old)
{
    if (width < 8 && operation > OP_NAND)
        return false;
    unsigned cpu = features_for(width);
    if (!(cpu & CPU_EXCLUSIVES)) {
        *old = helper_update(operation, width, object, operand);
        return true;
    }
    barrier_if(releases(order), cpu);
    *old = exclusive_update(operation, width, object, operand);
    barrier_if(acquires(order), cpu);
    return true;
}
#else
#define PORT_HAS_NO_ATOMICS
#endif

/* Only seq_cst has a barrier first: ARMv8 code stores with STL, and no barrier after it. */
INLINE wide_int port_load(size_t width, void *object, enum order order)
{
#if EXCLUSIVE_WIDTHS & 8
    if (width == 8) {
        unsigned cpu = features_for(width);
        if (!(cpu & CPU_EXCLUSIVES))
            return helper_load_pair(object);
        barrier_if(releases(order), cpu);
        wide_int pair = exclusive_load_pair(object);
        barrier_if(acquires(order), cpu);
        return pair;
    }
#endif
    if (releases(order))
        full_barrier();
    wide_int value = read_once(width, object);
    if (acquires(order))
        full_barrier();
    return value;
}

INLINE void port_store(size_t width, void *object, wide_int desired, enum order order)
{
    if (releases(order))
        full_barrier();
    write_once(width, object, desired);
    if (acquires(order))
        full_barrier();
}

#if SYSTEM_IS_HOSTED && !PORT_DETECTS && !IS_M_PROFILE
#define PORT_HAS_THREAD_ID

INLINE uintptr_t port_thread_id(void)
{
    uintptr_t self;
    __asm__ volatile("mrc p15, 0, %0, c13, c0, 3" : "=r"(self));
    return self;
}
#endif

#if !SYSTEM_IS_HOSTED
#include "interrupts.h"
#endif

#endif
