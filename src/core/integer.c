/* Integers that are misaligned, wider than the CPU's atomics, contended, or met before detection.
 */
#include "core/integer.h"

static NOINLINE wide_int update_as_object(enum operation operation, size_t width, void *object,
                                          wide_int operand, enum order order)
{
    if (DEVICE_CLAIMS(width, object))
        return atomrt_device_update(operation, width, object, operand);

    /* The load is relaxed because the compare-and-swap that confirms it has the order. */
    union cell old;
    union cell desired;
    atomrt_object_load(width, object, &old, ORDER_RELAXED);
    for (unsigned losses = 0;; losses++) {
        write_aligned(width, &desired, apply(operation, width, read_aligned(width, &old), operand));
        if (atomrt_object_compare_exchange(width, object, &old, &desired, order, ORDER_RELAXED))
            break;
        if (port_back_off(losses))
            atomrt_object_load(width, object, &old, ORDER_RELAXED);
    }
    return read_aligned(width, &old);
}

#define DEFINE(N) \
    uint##N atomrt_integer_load_##N(void *object, int model) \
    { \
        uint##N result; \
        atomrt_object_load(N, object, &result, model); \
        return result; \
    } \
\
    void atomrt_integer_store_##N(void *object, uint##N desired, int model) \
    { \
        atomrt_object_store(N, object, &desired, model); \
    } \
\
    int atomrt_integer_compare_exchange_##N(void *object, void *expected, uint##N desired, \
                                            int success_model, int failure_model) \
    { \
        return atomrt_object_compare_exchange(N, object, expected, &desired, success_model, \
                                              failure_model); \
    } \
\
    uint##N atomrt_integer_update_##N(void *object, uint##N operand, int model, \
                                      enum operation operation, enum answer answer) \
    { \
        /* A native integer comes here after losing a race. Backing off replaces the guess of 0. \
         */ \
        wide_int old = is_plainly_native(N, object) \
                           ? retry_update(operation, N, object, operand, update_order(model), 0) \
                           : update_as_object(operation, N, object, operand, update_order(model)); \
        return (uint##N)answer_to(operation, N, old, operand, answer); \
    }
EACH_WIDTH(DEFINE)
