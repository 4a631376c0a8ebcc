/*
 * __sync_*: each is a full barrier, on a failed compare-and-swap too. On many CPUs seq_cst is
 * weaker than that, since a later plain access may pass the update's store. There the update is
 * relaxed and sits between two fences.
 */
#include "abi/export.h"
#include "abi/passed.h"
#include "core/integer.h"

/* The table's seq_cst writes are full barriers on every CPU. */
INLINE bool needs_fences(size_t width)
{
    return !PORT_SEQ_CST_IS_BARRIER && !is_always_locked(width);
}

#define ORDER_INSIDE(N) (needs_fences(N) ? __ATOMIC_RELAXED : __ATOMIC_SEQ_CST)

INLINE void surrounding_fence(size_t width)
{
    if (needs_fences(width))
        port_fence(ORDER_SEQ_CST);
}

#define SYNC_FUNCTIONS(N) \
    INLINE uint##N fenced_update_##N(enum operation operation, void *object, uint##N operand, \
                                     enum answer answer) \
    { \
        surrounding_fence(N); \
        uint##N value = integer_update_##N(operation, object, operand, ORDER_INSIDE(N), answer); \
        surrounding_fence(N); \
        return value; \
    } \
\
    INLINE int fenced_compare_exchange_##N(void *object, uint##N *expected, uint##N desired) \
    { \
        surrounding_fence(N); \
        int written = integer_compare_exchange_##N(object, expected, desired, ORDER_INSIDE(N), \
                                                   ORDER_INSIDE(N)); \
        surrounding_fence(N); \
        return written; \
    } \
\
    WEAK_ABI(int, __sync_bool_compare_and_swap_##N, void *object, passed##N expected, \
             passed##N desired) \
    { \
        uint##N seen = expected; \
        return fenced_compare_exchange_##N(object, &seen, desired); \
    } \
\
    WEAK_ABI(uint##N, __sync_val_compare_and_swap_##N, void *object, passed##N expected, \
             passed##N desired) \
    { \
        uint##N seen = expected; \
        fenced_compare_exchange_##N(object, &seen, desired); \
        return seen; \
    } \
\
    WEAK_ABI(void, __sync_lock_release_##N, void *object) \
    { \
        surrounding_fence(N); \
        integer_store_##N(object, 0, ORDER_INSIDE(N)); \
        surrounding_fence(N); \
    }

EACH_SYNC_WIDTH(SYNC_FUNCTIONS)

/*
 * Under total store order the updates are second names in sized.c. Elsewhere they must be in this
 * file. If a static link took only some __sync functions from us, libc's calls would bring in
 * libgcc's, which on Arm are one object and outrank ours.
 */
#if !PORT_TOTAL_STORE_ORDER
#if PORT_SHARES_SYNC
#define UPDATE(N, name, operation, answer) \
    HIDDEN uint##N atomrt_for##name(void *object, passed##N operand, int model); \
    WEAK_ABI(uint##N, name, void *object, passed##N operand) \
    { \
        surrounding_fence(N); \
        uint##N value = atomrt_for##name(object, operand, ORDER_INSIDE(N)); \
        surrounding_fence(N); \
        return value; \
    }
#else
#define UPDATE(N, name, operation, answer) \
    WEAK_ABI(uint##N, name, void *object, passed##N operand) \
    { \
        return fenced_update_##N(operation, object, operand, answer); \
    }
#endif

#define SYNC_FETCH(N, name, operation) \
    UPDATE(N, __sync_fetch_and_##name##_##N, operation, OLD_VALUE)

#define SYNC_BOTH_RESULTS(N, name, operation) \
    SYNC_FETCH(N, name, operation) UPDATE(N, __sync_##name##_and_fetch_##N, operation, NEW_VALUE)

#define UPDATES(N) \
    UPDATE(N, __sync_lock_test_and_set_##N, OP_SWAP, OLD_VALUE) \
    EACH_ARITHMETIC(SYNC_BOTH_RESULTS, N) \
    EACH_EXTREMUM(SYNC_FETCH, N)
EACH_SYNC_WIDTH(UPDATES)
#endif

WEAK_ABI(void, __sync_synchronize, void)
{
    port_fence(ORDER_SEQ_CST);
}
