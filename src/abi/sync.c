/*
 * __sync_*: each is a full barrier, on a failed compare-and-swap too. seq_cst is weaker than that
 * on most CPUs, where a later plain access may pass the update's store, so there the update is
 * relaxed and sits between two fences.
 */
#include "abi/export.h"
#include "abi/passed.h"
#include "core/integer.h"

enum { BETWEEN_FENCES = PORT_TOTAL_STORE_ORDER ? __ATOMIC_SEQ_CST : __ATOMIC_RELAXED };

INLINE void surrounding_fence(void)
{
    if (!PORT_TOTAL_STORE_ORDER)
        port_fence(ORDER_SEQ_CST);
}

#define SYNC_FUNCTIONS(N) \
    INLINE uint##N fenced_update_##N(enum operation operation, void *object, uint##N operand, \
                                     enum answer answer) \
    { \
        surrounding_fence(); \
        uint##N value = integer_update_##N(operation, object, operand, BETWEEN_FENCES, answer); \
        surrounding_fence(); \
        return value; \
    } \
\
    INLINE int fenced_compare_exchange_##N(void *object, uint##N *expected, uint##N desired) \
    { \
        surrounding_fence(); \
        int written = integer_compare_exchange_##N(object, expected, desired, BETWEEN_FENCES, \
                                                   BETWEEN_FENCES); \
        surrounding_fence(); \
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
        surrounding_fence(); \
        integer_store_##N(object, 0, BETWEEN_FENCES); \
        surrounding_fence(); \
    }

EACH_SYNC_WIDTH(SYNC_FUNCTIONS)

/* With no fences to add, these are second names in sized.c. */
#if !PORT_TOTAL_STORE_ORDER
#define FENCED_FETCH(N, name, operation) \
    WEAK_ABI(uint##N, __sync_fetch_and_##name##_##N, void *object, passed##N operand) \
    { \
        return fenced_update_##N(operation, object, operand, OLD_VALUE); \
    }

#define FENCED_BOTH_RESULTS(N, name, operation) \
    FENCED_FETCH(N, name, operation) \
    WEAK_ABI(uint##N, __sync_##name##_and_fetch_##N, void *object, passed##N operand) \
    { \
        return fenced_update_##N(operation, object, operand, NEW_VALUE); \
    }

#define UPDATES(N) \
    WEAK_ABI(uint##N, __sync_lock_test_and_set_##N, void *object, passed##N desired) \
    { \
        return fenced_update_##N(OP_SWAP, object, desired, OLD_VALUE); \
    } \
\
    EACH_ARITHMETIC(FENCED_BOTH_RESULTS, N) \
    EACH_EXTREMUM(FENCED_FETCH, N)
EACH_SYNC_WIDTH(UPDATES)
#endif

WEAK_ABI(void, __sync_synchronize, void)
{
    port_fence(ORDER_SEQ_CST);
}
