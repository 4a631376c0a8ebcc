/*
 * A port made of the compiler's builtins, for the widths up to 8 bytes that it inlines. configure
 * has made sure that they are no calls, which would come back to this library. Orders must be
 * constants to be honoured, hence the switches.
 *
 * Whoever includes this first defines PAIR_WIDTH, as 16 where the CPU has such a compare-and-swap
 * and otherwise as 0. With PORT_HAS_PAIRS it also supplies pair_compare_exchange, pair_load and
 * pair_store, which mirror the port_ functions. Nothing is widened to a pair, since released
 * instances lock those objects.
 *
 * With PORT_ORDERS_BY_FENCES it supplies port_fence, and all those accesses are relaxed.
 */
#ifndef ATOMRT_ARCH_GENERIC_BUILTINS_H
#define ATOMRT_ARCH_GENERIC_BUILTINS_H

#include "base/port_terms.h"

#define PORT_HAS_UPDATE

#if __GCC_ATOMIC_CHAR_LOCK_FREE != 2 || __GCC_ATOMIC_POINTER_LOCK_FREE != 2
#error "this port needs a compiler that inlines atomics from a byte up to a pointer"
#endif

#if __GCC_ATOMIC_LLONG_LOCK_FREE == 2
#define EACH_BUILTIN_WIDTH(X) X(1) X(2) X(4) X(8)
#define BUILTIN_WIDTHS (1 | 2 | 4 | 8)
#else
#define EACH_BUILTIN_WIDTH(X) X(1) X(2) X(4)
#define BUILTIN_WIDTHS (1 | 2 | 4)
#endif

/* The builtins inline only what they take to be aligned, and some ABIs align types less. */
#define DECLARE(N) typedef uint##N __attribute__((aligned(N))) aligned##N;
EACH_BUILTIN_WIDTH(DECLARE)
#undef DECLARE
#define ALIGNED(N, object) ((aligned##N *)(object))

#ifndef UNALIGNED_WIDTHS
#define UNALIGNED_WIDTHS 0
#endif

INLINE struct widths port_widths(void)
{
    return (struct widths){.native = BUILTIN_WIDTHS | PAIR_WIDTH,
                           .anywhere = UNALIGNED_WIDTHS,
                           .blocks = SYSTEM_IS_HOSTED ? BUILTIN_WIDTHS & (4 | 8) : 0};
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

#ifdef PORT_ORDERS_BY_FENCES
#define ORDER_OF_ACCESS(order) ORDER_RELAXED

INLINE void fence_before(enum order order)
{
    if (is_seq_cst(order))
        port_fence(ORDER_SEQ_CST);
    else if (releases(order))
        port_fence(ORDER_RELEASE);
}

INLINE void fence_after(enum order order)
{
    if (PORT_SEQ_CST_IS_BARRIER && is_seq_cst(order))
        port_fence(ORDER_SEQ_CST);
    else if (acquires(order))
        port_fence(ORDER_ACQUIRE);
}

#define fence_after_store(order) fence_after(PORT_SEQ_CST_IS_BARRIER ? (order) : ORDER_RELAXED)
#else
#define ORDER_OF_ACCESS(order) (order)
#define fence_before(order) (void)0
#define fence_after(order) (void)0
#define fence_after_store(order) (void)0

INLINE void port_fence(enum order order)
{
#define EMIT(builtin, model, unused) builtin(model)
    WITH_CONSTANT_ORDER(order, EMIT, __atomic_thread_fence);
#undef EMIT
}
#endif

#ifndef COMPARE_EXCHANGE_LINKAGE
#define COMPARE_EXCHANGE_LINKAGE INLINE
#endif

INLINE bool builtin_compare_exchange(size_t width, void *object, wide_int *expected,
                                     wide_int desired, enum order order)
{
#ifdef PORT_HAS_PAIRS
    if (width == 16)
        return pair_compare_exchange(object, expected, desired, order);
#endif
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
    return written;
}

COMPARE_EXCHANGE_LINKAGE bool port_compare_exchange(size_t width, void *object, wide_int *expected,
                                                    wide_int desired, enum order order)
{
    fence_before(order);
    bool written =
        builtin_compare_exchange(width, object, expected, desired, ORDER_OF_ACCESS(order));
    fence_after(order);
    return written;
}

INLINE bool port_update(enum operation operation, size_t width, void *object, wide_int operand,
                        enum order order, wide_int *old)
{
#define EMIT(N, builtin, model, unused) *old = builtin(ALIGNED(N, object), (uint##N)operand, model)
#define BY_BUILTIN(N, code, builtin) \
    if (width == (N) && operation == (code)) { \
        fence_before(order); \
        WITH_CONSTANT_ORDER(ORDER_OF_ACCESS(order), EMIT, N, builtin) \
        fence_after(order); \
        return true; \
    }
#define FETCH(N, name, code) BY_BUILTIN(N, code, __atomic_fetch_##name)
#define CASE(N) BY_BUILTIN(N, OP_SWAP, __atomic_exchange_n) EACH_ARITHMETIC(FETCH, N)
    EACH_BUILTIN_WIDTH(CASE)
#undef CASE
#undef FETCH
#undef BY_BUILTIN
#undef EMIT
    return false;
}

INLINE wide_int builtin_load(size_t width, void *object, enum order order)
{
#define CASE(N) \
    if (width == (N) && order == ORDER_RELAXED) \
        return __atomic_load_n(ALIGNED(N, object), __ATOMIC_RELAXED); \
    if (width == (N) && order == ORDER_ACQUIRE) \
        return __atomic_load_n(ALIGNED(N, object), __ATOMIC_ACQUIRE); \
    if (width == (N)) \
        return __atomic_load_n(ALIGNED(N, object), __ATOMIC_SEQ_CST);
    EACH_BUILTIN_WIDTH(CASE)
#undef CASE
#ifdef PORT_HAS_PAIRS
    return pair_load(object, order);
#else
    __builtin_unreachable();
#endif
}

INLINE wide_int port_load(size_t width, void *object, enum order order)
{
    fence_before(order);
    wide_int value = builtin_load(width, object, ORDER_OF_ACCESS(order));
    fence_after(order);
    return value;
}

INLINE void builtin_store(size_t width, void *object, wide_int desired, enum order order)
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
#ifdef PORT_HAS_PAIRS
    pair_store(object, desired, order);
#endif
}

INLINE void port_store(size_t width, void *object, wide_int desired, enum order order)
{
    fence_before(order);
    builtin_store(width, object, desired, ORDER_OF_ACCESS(order));
    fence_after_store(order);
}

#endif
