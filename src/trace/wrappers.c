/* The ABI's names. Each counts its call, and passes it to the function that src/abi/ defines. */
#include "abi/passed.h"
#include "base/operation.h"
#include "trace/count.h"

#define COUNT_CALL(name, size, object) \
    atomrt_count_call(#name, size, object, \
                      __builtin_extract_return_addr(__builtin_return_address(0)))

/* The last two arguments are lists in brackets. */
#define WRAPPER(type, RETURN, name, size, object, parameters, arguments) \
    HIDDEN type atomrt_abi_##name parameters; \
    EXPORT type traced_##name parameters __asm__(#name); \
    type traced_##name parameters \
    { \
        COUNT_CALL(name, size, object); \
        RETURN atomrt_abi_##name arguments; \
    }

#define FUNCTION(type, ...) WRAPPER(type, return, __VA_ARGS__)
#define PROCEDURE(...) WRAPPER(void, , __VA_ARGS__)

#define UPDATE(N, name, sync_name) \
    FUNCTION(uint##N, name, N, object, (void *object, passed##N operand, int model), \
             (object, operand, model)) \
    FUNCTION(uint##N, sync_name, N, object, (void *object, passed##N operand), (object, operand))

#define FETCH(N, name, operation) \
    UPDATE(N, __atomic_fetch_##name##_##N, __sync_fetch_and_##name##_##N)

#define BOTH_RESULTS(N, name, operation) \
    FETCH(N, name, operation) UPDATE(N, __atomic_##name##_fetch_##N, __sync_##name##_and_fetch_##N)

#define SYNC_COMPARISON(N, type, name) \
    FUNCTION(type, name, N, object, (void *object, passed##N expected, passed##N desired), \
             (object, expected, desired))

#define SIZED(N) \
    FUNCTION(uint##N, __atomic_load_##N, N, object, (void *object, int model), (object, model)) \
    PROCEDURE(__atomic_store_##N, N, object, (void *object, passed##N desired, int model), \
              (object, desired, model)) \
    FUNCTION(int, __atomic_compare_exchange_##N, N, object, \
             (void *object, void *expected, passed##N desired, int success, int failure), \
             (object, expected, desired, success, failure)) \
    FUNCTION(int, __atomic_test_and_set_##N, 1, flag, (void *flag, int model), (flag, model)) \
    SYNC_COMPARISON(N, int, __sync_bool_compare_and_swap_##N) \
    SYNC_COMPARISON(N, uint##N, __sync_val_compare_and_swap_##N) \
    PROCEDURE(__sync_lock_release_##N, N, object, (void *object), (object)) \
    UPDATE(N, __atomic_exchange_##N, __sync_lock_test_and_set_##N) \
    EACH_ARITHMETIC(BOTH_RESULTS, N) \
    EACH_EXTREMUM(FETCH, N)

// clang-format off
EACH_WIDTH(SIZED)

PROCEDURE(__atomic_load, size, object, (size_t size, void *object, void *result, int model),
          (size, object, result, model))
PROCEDURE(__atomic_store, size, object, (size_t size, void *object, void *desired, int model),
          (size, object, desired, model))
PROCEDURE(__atomic_exchange, size, object,
          (size_t size, void *object, void *desired, void *old, int model),
          (size, object, desired, old, model))
FUNCTION(int, __atomic_compare_exchange, size, object,
         (size_t size, void *object, void *expected, void *desired, int success, int failure),
         (size, object, expected, desired, success, failure))
FUNCTION(int, __atomic_is_lock_free, size, NULL, (size_t size, void *object), (size, object))

FUNCTION(int, atomic_flag_test_and_set, 1, flag, (void *flag), (flag))
FUNCTION(int, atomic_flag_test_and_set_explicit, 1, flag, (void *flag, int model), (flag, model))
PROCEDURE(atomic_flag_clear, 1, flag, (void *flag), (flag))
PROCEDURE(atomic_flag_clear_explicit, 1, flag, (void *flag, int model), (flag, model))

PROCEDURE(atomic_thread_fence, 0, NULL, (int model), (model))
PROCEDURE(atomic_signal_fence, 0, NULL, (int model), (model))
PROCEDURE(__sync_synchronize, 0, NULL, (void), ())
PROCEDURE(__atomic_feraiseexcept, 0, NULL, (int exceptions), (exceptions))
// clang-format on
