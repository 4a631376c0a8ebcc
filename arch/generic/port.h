/*
 * Any other CPU, through the compiler's builtins. A width is native when the compiler inlines it,
 * so this port never calls back into the library. Orders must be constants to be honoured, hence
 * the switches.
 *
 * Some compilers inline 16 bytes only in their __sync builtins (GCC on POWER8 and x86-64). The
 * width must then be native here too, and is built on their compare-and-swap.
 */
#ifndef ATOMRT_ARCH_GENERIC_PORT_H
#define ATOMRT_ARCH_GENERIC_PORT_H

#include "base/port_terms.h"

#define PORT_NAME "generic"
#define PORT_HAS_UPDATE
#define PORT_STORES_BY_EXCHANGE
#define port_stores_by_exchange(width, object) (!(BUILTIN_WIDTHS & (width)))

#if __GCC_ATOMIC_CHAR_LOCK_FREE != 2 || __GCC_ATOMIC_POINTER_LOCK_FREE != 2
#error "the generic port needs a compiler that inlines atomics from a byte up to a pointer"
#endif

#if __GCC_ATOMIC_LLONG_LOCK_FREE == 2
#define EACH_BUILTIN_WIDTH(X) X(1) X(2) X(4) X(8)
#define BUILTIN_WIDTHS (1 | 2 | 4 | 8)
#else
#define EACH_BUILTIN_WIDTH(X) X(1) X(2) X(4)
#define BUILTIN_WIDTHS (1 | 2 | 4)
#endif

#if defined(__GCC_HAVE_SYNC_COMPARE_AND_SWAP_16) && defined(__SIZEOF_INT128__)
#define SYNC_WIDTHS 16
#else
#define SYNC_WIDTHS 0
#endif

/* The builtins inline only what they know to be aligned, and some ABIs align types less. */
#define DECLARE(N) typedef uint##N __attribute__((aligned(N))) aligned##N;
EACH_WIDTH(DECLARE)
#undef DECLARE
#define ALIGNED(N, object) ((aligned##N *)__builtin_assume_aligned(object, N))

#if SYNC_WIDTHS && __BIGGEST_ALIGNMENT__ < 16 && !defined(__OPTIMIZE__)
#error "build with -O1 or higher: unoptimised, 16-byte builtins would call back into the library"
#endif

INLINE struct widths port_widths(void)
{
    return (struct widths){.native = BUILTIN_WIDTHS | SYNC_WIDTHS,
                           .blocks = BUILTIN_WIDTHS & (4 | 8)};
}

/* Runs EMIT(..., order, order of a failed comparison) with both as constants. */
#define WITH_CONSTANT_ORDER(order, EMIT, ...) \
    switch (order) { \
    case ORDER_RELAXED: EMIT(__VA_ARGS__, __ATOMIC_RELAXED, __ATOMIC_RELAXED); break; \
    case ORDER_ACQUIRE: EMIT(__VA_ARGS__, __ATOMIC_ACQUIRE, __ATOMIC_ACQUIRE); break; \
    case ORDER_RELEASE: EMIT(__VA_ARGS__, __ATOMIC_RELEASE, __ATOMIC_RELAXED); break; \
    case ORDER_ACQ_REL: EMIT(__VA_ARGS__, __ATOMIC_ACQ_REL, __ATOMIC_ACQUIRE); break; \
    default: EMIT(__VA_ARGS__, __ATOMIC_SEQ_CST, __ATOMIC_SEQ_CST); \
    }

INLINE void port_fence(enum order order)
{
#define EMIT(builtin, model, unused) builtin(model)
    WITH_CONSTANT_ORDER(order, EMIT, __atomic_thread_fence);
#undef EMIT
}

INLINE bool port_compare_exchange(size_t width, void *object, wide_int *expected, wide_int desired,
                                  enum order order)
{
    bool written = false;
#define EMIT(N, success, failure) \
    written = __atomic_compare_exchange_n(ALIGNED(N, object), &seen, (uint##N)desired, false, \
                                          success, failure)
#define CASE(N) \
    if (width == (N)) { \
        uint##N seen = (uint##N) * expected; \
        WITH_CONSTANT_ORDER(order, EMIT, N) \
        *expected = seen; \
    }
    EACH_BUILTIN_WIDTH(CASE)
#undef CASE
#undef EMIT
#if SYNC_WIDTHS
    if (width == 16) {
        wide_int seen = __sync_val_compare_and_swap(ALIGNED(16, object), *expected, desired);
        written = seen == *expected;
        *expected = seen;
    }
#endif
    return written;
}

INLINE bool port_update(enum operation operation, size_t width, void *object, wide_int operand,
                        enum order order, wide_int *old)
{
#define EMIT(N, builtin, model, unused) *old = builtin(ALIGNED(N, object), (uint##N)operand, model)
#define FETCH_BUILTIN(N, name, code) \
    if (width == (N) && operation == (code)) { \
        WITH_CONSTANT_ORDER(order, EMIT, N, __atomic_fetch_##name) \
        return true; \
    }
#define CASE(N) \
    if (width == (N) && operation == OP_SWAP) { \
        WITH_CONSTANT_ORDER(order, EMIT, N, __atomic_exchange_n) \
        return true; \
    } \
    EACH_ARITHMETIC(FETCH_BUILTIN, N)
    EACH_BUILTIN_WIDTH(CASE)
#undef CASE
#undef FETCH_BUILTIN
#undef EMIT
    return false;
}

/* configure finds out whether the compiler inlines a 16-byte load, which then does not write. */
#ifdef ATOMRT_COMPILER_INLINES_LOAD_16
#define EACH_LOAD_WIDTH(X) EACH_BUILTIN_WIDTH(X) X(16)
#else
#define EACH_LOAD_WIDTH(X) EACH_BUILTIN_WIDTH(X)
#endif

INLINE wide_int port_load(size_t width, void *object, enum order order)
{
#define CASE(N) \
    if (width == (N) && order == ORDER_RELAXED) \
        return __atomic_load_n(ALIGNED(N, object), __ATOMIC_RELAXED); \
    if (width == (N) && order == ORDER_ACQUIRE) \
        return __atomic_load_n(ALIGNED(N, object), __ATOMIC_ACQUIRE); \
    if (width == (N)) \
        return __atomic_load_n(ALIGNED(N, object), __ATOMIC_SEQ_CST);
    EACH_LOAD_WIDTH(CASE)
#undef CASE
    wide_int seen = 0;
    port_compare_exchange(width, object, &seen, 0, order);
    return seen;
}

INLINE void port_store(size_t width, void *object, wide_int desired, enum order order)
{
#define CASE(N) \
    if (width == (N)) { \
        if (order == ORDER_RELAXED) \
            __atomic_store_n(ALIGNED(N, object), (uint##N)desired, __ATOMIC_RELAXED); \
        else if (order == ORDER_RELEASE) \
            __atomic_store_n(ALIGNED(N, object), (uint##N)desired, __ATOMIC_RELEASE); \
        else \
            __atomic_store_n(ALIGNED(N, object), (uint##N)desired, __ATOMIC_SEQ_CST); \
        return; \
    }
    EACH_BUILTIN_WIDTH(CASE)
#undef CASE
}

#endif
