/* __atomic_*_N, and the __sync functions that share their code. */
#include "abi/aarch64.h"
#include "abi/armel.h"
#include "abi/export.h"
#include "abi/passed.h"
#include "core/integer.h"

/* Aligning the rest would add a kilobyte of padding. */
#define HOT_IF_COUNTING(operation) HOT_IF((operation) == OP_ADD || (operation) == OP_SUB)

#define FETCH(N, name, operation) \
    HOT_IF_COUNTING(operation) \
    ABI(uint##N, __atomic_fetch_##name##_##N, void *object, passed##N operand, int model) \
    { \
        return ENTRY(N, fetch_##name, 8, \
                     integer_update_##N(operation, object, operand, model, OLD_VALUE), object, \
                     operand, model); \
    }

#define BOTH_RESULTS(N, name, operation) \
    FETCH(N, name, operation) \
    HOT_IF_COUNTING(operation) \
    ABI(uint##N, __atomic_##name##_fetch_##N, void *object, passed##N operand, int model) \
    { \
        return ENTRY(N, name##_fetch, 8, \
                     integer_update_##N(operation, object, operand, model, NEW_VALUE), object, \
                     operand, model); \
    }

#define COMMON_CALLS(N) \
    HOT ABI(uint##N, __atomic_load_##N, void *object, int model) \
    { \
        return ENTRY(N, load, 1 | 2 | 4 | 8, integer_load_##N(object, model), object, model); \
    } \
\
    HOT ABI(void, __atomic_store_##N, void *object, passed##N desired, int model) \
    { \
        ENTRY(N, store, 1 | 2 | 4 | 8, integer_store_##N(object, desired, model), object, desired, \
              model); \
    } \
\
    HOT ABI(uint##N, __atomic_exchange_##N, void *object, passed##N desired, int model) \
    { \
        return ENTRY(N, exchange, 8, \
                     integer_update_##N(OP_SWAP, object, desired, model, OLD_VALUE), object, \
                     desired, model); \
    } \
\
    HOT ABI(int, __atomic_compare_exchange_##N, void *object, void *expected, passed##N desired, \
            int success_model, int failure_model) \
    { \
        return ENTRY( \
            N, compare_exchange, 4 | 8, \
            integer_compare_exchange_##N(object, expected, desired, success_model, failure_model), \
            object, expected, desired, success_model, failure_model); \
    } \
\
    EACH_ARITHMETIC(BOTH_RESULTS, N)

#define OTHER_CALLS(N) \
    /* The flag is the first byte, whatever N is. */ \
    ABI(int, __atomic_test_and_set_##N, void *flag, int model) \
    { \
        return integer_update_1(OP_SWAP, flag, PORT_SET_FLAG, model, OLD_VALUE) != 0; \
    } \
\
    EACH_EXTREMUM(FETCH, N)

#ifdef HAS_PAIR_ROUTINES
#define EACH_WIDTH_IN_C(X) X(1) X(2) X(4) X(8)
#else
#define EACH_WIDTH_IN_C EACH_WIDTH
#endif
EACH_WIDTH_IN_C(COMMON_CALLS)
EACH_WIDTH(OTHER_CALLS)

#if PORT_TOTAL_STORE_ORDER || PORT_SHARES_SYNC
#if PORT_TOTAL_STORE_ORDER
/* A caller of the second name passes no order, which UPDATE_MODEL then never reads. */
#define ALSO_NAMED(N, name, second_name) \
    WEAK_ALIAS(uint##N, second_name, name, void *object, passed##N operand, int model);
#else
/* For sync.c to call. A program may replace the first name with a call of the second. */
#define ALSO_NAMED(N, name, second_name) \
    WEAK HIDDEN __attribute__(( \
        alias(NAME_OF_TARGET(name)))) __typeof__(atomrt_abi_##name) atomrt_for##second_name;
#endif

#define NAME_FETCH(N, name, operation) \
    ALSO_NAMED(N, __atomic_fetch_##name##_##N, __sync_fetch_and_##name##_##N)

#define NAME_BOTH_RESULTS(N, name, operation) \
    NAME_FETCH(N, name, operation) \
    ALSO_NAMED(N, __atomic_##name##_fetch_##N, __sync_##name##_and_fetch_##N)

#define SECOND_NAMES(N) \
    ALSO_NAMED(N, __atomic_exchange_##N, __sync_lock_test_and_set_##N) \
    EACH_ARITHMETIC(NAME_BOTH_RESULTS, N) \
    EACH_EXTREMUM(NAME_FETCH, N)

EACH_SYNC_WIDTH(SECOND_NAMES)
#endif
