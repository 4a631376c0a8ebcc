/* Integers that are misaligned, too wide for the CPU, contended, or met before detection. */
#include "core/integer.h"

SHARED wide_int apply_any(enum operation operation, size_t width, wide_int old, wide_int operand)
{
    return apply(operation, width, old, operand);
}

/* The loads are relaxed because the compare-and-swap that confirms them has the order. */
INLINE wide_int update_as_object(enum operation operation, size_t width, void *object,
                                 wide_int operand, enum order order, bool has_lost)
{
    if (DEVICE_CLAIMS(width, object))
        return atomrt_device_update(operation, width, object, operand);

    union cell old;
    union cell desired;
    for (unsigned attempts = has_lost;; attempts++) {
        if (attempts == 0 || port_back_off(attempts - 1))
            atomrt_object_load(width, object, &old, ORDER_RELAXED);
        wide_int seen = read_aligned(width, &old);
        write_aligned(width, &desired, apply_any(operation, width, seen, operand));
        if (atomrt_object_compare_exchange(width, object, &old, &desired, order, ORDER_RELAXED))
            return seen;
    }
}

SHARED wide_int update_anyhow(size_t width, void *object, wide_int operand, unsigned update,
                              bool has_lost)
{
    enum operation operation = update >> FIELD_BITS & FIELD_MASK;
    wide_int old =
        update_as_object(operation, width, object, operand, update & FIELD_MASK, has_lost);
    return update >> 2 * FIELD_BITS == NEW_VALUE ? apply_any(operation, width, old, operand) : old;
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
    uint##N atomrt_integer_update_##N(void *object, uint##N operand, unsigned update) \
    { \
        /* A plainly native integer comes here only after losing a race. */ \
        return (uint##N)update_anyhow(N, object, operand, update, is_plainly_native(N, object)); \
    }
EACH_WIDTH(DEFINE)
