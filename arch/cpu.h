/* The processor's port, with defaults for what it leaves out. docs/porting.md has the contract. */
#ifndef ATOMRT_ARCH_CPU_H
#define ATOMRT_ARCH_CPU_H

#include "arch/choice.h"
#include "base/port_terms.h"

#if defined(ARCH_X86)
#include "arch/x86/port.h"
#elif defined(ARCH_AARCH64)
#include "arch/aarch64/port.h"
#elif defined(ARCH_ARM)
#include "arch/arm/port.h"
#elif defined(ARCH_RISCV)
#include "arch/riscv/port.h"
#elif defined(ARCH_MIPS)
#include "arch/mips/port.h"
#elif defined(ARCH_LOONGARCH)
#include "arch/loongarch/port.h"
#elif defined(ARCH_POWER)
#include "arch/power/port.h"
#elif defined(ARCH_S390X)
#include "arch/s390x/port.h"
#elif defined(ARCH_HPPA)
#include "arch/hppa/port.h"
#elif defined(ARCH_M68K)
#include "arch/m68k/port.h"
#elif defined(ARCH_XTENSA)
#include "arch/xtensa/port.h"
#elif defined(ARCH_AVR)
#include "arch/avr/port.h"
#elif defined(ARCH_NVPTX)
#include "arch/nvptx/port.h"
#else
#include "arch/generic/port.h"
#endif

/* Whether the port has an atomrt_detect_cpu. */
#ifndef PORT_DETECTS
#define PORT_DETECTS 0
#endif

/* Otherwise, the names of the optional features that the build uses, each followed by a comma. */
#ifndef PORT_BUILT_FEATURES
#define PORT_BUILT_FEATURES
#endif

/* Widths that are native before detection, but get better instructions after it. */
#ifndef PORT_TUNED_WIDTHS
#define PORT_TUNED_WIDTHS 0
#endif

/* Only a store followed by a load can be reordered, and every update is a full barrier. */
#ifndef PORT_TOTAL_STORE_ORDER
#define PORT_TOTAL_STORE_ORDER 0
#endif

/* Accesses are relaxed, and fences around them give the order. */
#ifndef PORT_ORDERS_BY_FENCES
#define PORT_ORDERS_BY_FENCES 0
#endif

/* A seq_cst write is a full barrier, and so is a compare-and-swap that fails. */
#if !defined(PORT_SEQ_CST_IS_BARRIER) && defined(PORT_HAS_NO_ATOMICS)
#define PORT_SEQ_CST_IS_BARRIER 1
#elif !defined(PORT_SEQ_CST_IS_BARRIER)
#define PORT_SEQ_CST_IS_BARRIER PORT_TOTAL_STORE_ORDER
#endif

/*
 * Widths of up to 4 bytes that programs hardly ever call for, on a CPU whose devices are short of
 * storage. Their updates share one body, which works on the aligned word. Generic calls for them,
 * and for the odd sizes below 8, share another.
 */
#ifndef PORT_RARE_WIDTHS
#define PORT_RARE_WIDTHS 0
#endif

/* On such a CPU, and in firmware, each __sync update calls its __atomic namesake. */
#if !defined(PORT_SHARES_SYNC) && defined(PORT_HAS_SECTION)
#define PORT_SHARES_SYNC 0
#elif !defined(PORT_SHARES_SYNC)
#define PORT_SHARES_SYNC (!SYSTEM_IS_HOSTED)
#endif

/* What test-and-set stores. It must be GCC's value, whichever compiler builds the library. */
#ifndef PORT_SET_FLAG
#define PORT_SET_FLAG __GCC_ATOMIC_TEST_AND_SET_TRUEVAL
#endif

/* The shared table's format knows a port by its first name. */
#ifdef PORT_WAS_GENERIC
#define PORT_STORED_NAME "generic"
#else
#define PORT_STORED_NAME PORT_NAME
#endif

/*
 * Whether programs may load this locked object by an instruction of their own. The table then
 * writes it by one too, and the write takes effect there.
 */
#ifndef PORT_HAS_INLINE_LOADS
#define port_is_loaded_inline(size, object) false
#endif

/* Writes a locked object, and no byte beside it. */
#ifndef PORT_HAS_EXACT_COPY
#define port_copy_exactly memcpy
#endif

/* Lets the port's routines in assembly run, once it is known that no detector is attached. */
#ifndef PORT_HAS_GUARD
#define atomrt_lower_guard() (void)0
#endif

/* Reads a hidden bool, for a function that needs no other variable. */
#ifndef port_read_flag
#define port_read_flag(name) (name)
#endif

/* Where every update is a full barrier, the caller's order is never read. */
#define UPDATE_MODEL(model) (PORT_TOTAL_STORE_ORDER ? __ATOMIC_SEQ_CST : (model))

/* Fences depend only on acquires, releases and is_seq_cst, which need no decoder. */
#define UPDATE_ORDER(model) \
    (PORT_ORDERS_BY_FENCES ? (enum order)(model) : update_order(UPDATE_MODEL(model)))

/* For functions that a few cycles matter to. Aligning all would add a tenth to the library. */
#ifdef PORT_FETCH_BLOCK
#define HOT_IF(condition) __attribute__((aligned((condition) ? PORT_FETCH_BLOCK : 16)))
#else
#define HOT_IF(condition)
#endif
#define HOT HOT_IF(true)

#ifdef PORT_HAS_NO_ATOMICS
INLINE struct widths port_widths(void)
{
    return (struct widths){.native = 0, .misaligned = 0, .blocks = 0};
}

/* Only named by code that such a port never reaches. */
#define port_compare_exchange(width, object, expected, desired, order) \
    ((void)(width), (void)(object), (void)(expected), (void)(desired), (void)(order), \
     __builtin_unreachable(), false)
#endif

/* Most cores fault when code that may not mask interrupts tries to. */
#ifndef PORT_MAY_IGNORE_MASKING
#define port_masking_took_effect() true
#endif

#ifndef PORT_HAS_UPDATE
INLINE bool port_update(enum operation operation, size_t width, void *object, wide_int operand,
                        enum order order, wide_int *old)
{
    (void)operation, (void)width, (void)object, (void)operand, (void)order, (void)old;
    return false;
}
#endif

/* The start of a compare-and-swap loop. A torn value only costs a retry. */
#ifndef PORT_HAS_GUESS
#define port_guess(width, object) port_load(width, object, ORDER_RELAXED)
#endif

/* Whether port_store cannot serve, so that a store is an exchange. */
#ifndef PORT_STORES_BY_EXCHANGE
#define port_stores_by_exchange(width, object) false
#endif

#ifndef PORT_HAS_STORE_FENCE
INLINE void port_store_fence(void)
{
    port_fence(ORDER_RELEASE);
}
#endif

#ifndef PORT_HAS_PAUSE
INLINE void port_pause(void)
{
    compiler_barrier();
}
#endif

#ifndef PORT_HAS_DELAY
INLINE void port_delay(unsigned pauses)
{
#ifdef PORT_HAS_PAUSE
    while (pauses--)
        port_pause();
#else
    spin_for(pauses);
#endif
}
#endif

/* Returns whether it waited, so that what the caller has seen is stale. */
INLINE bool port_back_off(unsigned losses)
{
    if (pauses_after(losses) == 0)
        return false;
    port_delay(pauses_after(losses));
    return true;
}

/* A processor names memory by pointer, and its accesses cannot fail. A bus differs in both. */
typedef void *port_address;

INLINE port_address port_step_back(port_address address, size_t bytes)
{
    return (unsigned char *)address - bytes;
}

INLINE bool port_may_retry(port_address address)
{
    (void)address;
    return true;
}

INLINE void detect_cpu_once(void)
{
#if PORT_DETECTS
    if (UNLIKELY(!cpu_has(CPU_DETECTED)))
        atomrt_detect_cpu();
#endif
}

#endif
