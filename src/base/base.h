/* Compiler vocabulary and the table of integer widths. Needs no C library. */
#ifndef ATOMRT_BASE_BASE_H
#define ATOMRT_BASE_BASE_H

#include "os/system.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/*
 * Widths and operations are passed as constants, and only inlining folds them away. Where nothing
 * will be folded, calls keep the code and the stack small.
 */
#if defined(__clang__) && !defined(__OPTIMIZE__)
#define INLINE static inline __attribute__((unused))
#else
#define INLINE static inline __attribute__((always_inline, unused))
#endif
#define NOINLINE __attribute__((noinline))
/* Rare, or mostly waiting, so compiled for size. Say it in a header only to warn callers too. */
#define COLD __attribute__((cold, noinline))
#define LIKELY(condition) __builtin_expect(!!(condition), 1)
#define UNLIKELY(condition) __builtin_expect(!!(condition), 0)
#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

/* See unconfigured.h. */
#ifndef UNSANITIZED
#define UNSANITIZED
#endif

#if SYSTEM_HAS_VISIBILITY
#define HIDDEN __attribute__((visibility("hidden"))) UNSANITIZED
#define EXPORT __attribute__((visibility("default"))) UNSANITIZED
#else
#define HIDDEN
#define EXPORT
#endif

/* One body for all callers. Firmware links only what it calls, and gains more from constants. */
#if SYSTEM_IS_HOSTED
#define SHARED static NOINLINE
#else
#define SHARED INLINE
#endif

/* For a hot function whose only array is indexed by the low bits of an address. */
#if __has_attribute(no_stack_protector)
#define WITHOUT_CANARY __attribute__((no_stack_protector))
#else
#define WITHOUT_CANARY
#endif

/* Keeps the compiler from splitting or merging an access. A GPU build defines it away. */
#ifndef ONCE
#define ONCE volatile
#endif

/* uintN is N bytes wide, as the ABI counts. The caller's object may have any type. */
typedef uint8_t __attribute__((may_alias)) uint1;
typedef uint16_t __attribute__((may_alias)) uint2;
typedef uint32_t __attribute__((may_alias)) uint4;
typedef uint64_t __attribute__((may_alias)) uint8;

/* A wide_int carries a value of any width, zero-extended. */
#ifdef __SIZEOF_INT128__
__extension__ typedef unsigned __int128 __attribute__((may_alias)) uint16;
__extension__ typedef unsigned __int128 wide_int;
#define EACH_WIDTH(X) X(1) X(2) X(4) X(8) X(16)
#else
typedef uint64_t wide_int;
#define EACH_WIDTH(X) X(1) X(2) X(4) X(8)
#endif

INLINE void compiler_barrier(void)
{
    __asm__ volatile("" ::: "memory");
}

INLINE bool is_aligned(const volatile void *address, size_t width)
{
    return ((uintptr_t)address & (width - 1)) == 0;
}

INLINE wide_int truncate_to(size_t width, wide_int value)
{
#define CASE(N) \
    case N: return (uint##N)value;
    switch (width) {
        EACH_WIDTH(CASE)
    default: return value;
    }
#undef CASE
}

/* One access by the compiler's choice of instruction. `address` is aligned to `width`. */
INLINE wide_int read_once(size_t width, const void *address)
{
#define CASE(N) \
    case N: return *(const ONCE uint##N *)address;
    switch (width) {
        EACH_WIDTH(
            CASE) // NOLINT(clang-analyzer-core.uninitialized.*): it loses count of copied bytes
    default: __builtin_unreachable();
    }
#undef CASE
}

INLINE void write_once(size_t width, void *address, wide_int value)
{
#define CASE(N) \
    case N: *(ONCE uint##N *)address = (uint##N)value; break;
    switch (width) {
        EACH_WIDTH(CASE)
    default: __builtin_unreachable();
    }
#undef CASE
}

#endif
