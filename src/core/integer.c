/* Integers that are misaligned, too wide for the CPU, contended, rare, or met before detection. */
#include "core/integer.h"

#include "base/subword.h"

INLINE enum operation operation_in(unsigned update)
{
    return update % (1 << MODEL_SHIFT) >> OPERATION_SHIFT;
}

INLINE int model_in(unsigned update)
{
    return (int)(update >> MODEL_SHIFT);
}

/*
 * These two serve the rare widths. Their reads are relaxed, because the compare-and-swap that
 * confirms them has the order.
 */
SHARED uint32_t update_in_word(void *object, uint32_t operand, unsigned update, size_t width)
{
    struct subword part = subword_of(width, object);
    /* At the top of a word, every width has the word's own arithmetic. */
    unsigned spare = 32 - 8 * width;
    for (unsigned losses = 0;; port_back_off(losses++)) {
        uint32_t word = (uint32_t)port_guess(4, part.word);
        uint32_t old = subword_in(word, part);
        uint32_t next =
            (uint32_t)apply(operation_in(update), 4, old << spare, operand << spare) >> spare;
        if (port_compare_exchange(4, part.word, &(wide_int){word}, with_subword(word, part, next),
                                  UPDATE_ORDER(model_in(update))))
            return update & NEW_VALUE ? next : old;
    }
}

SHARED int compare_exchange_in_word(void *object, void *expected, uint32_t desired, size_t width,
                                    enum order order)
{
    struct subword part = subword_of(width, object);
    uint32_t wanted = (uint32_t)(width == 1 ? read_value(1, expected) : read_value(2, expected));
    for (unsigned losses = 0;; port_back_off(losses++)) {
        uint32_t word = (uint32_t)port_guess(4, part.word);
        wide_int seen = with_subword(word, part, wanted);
        if (port_compare_exchange(4, part.word, &seen, with_subword(word, part, desired), order))
            return true;
        /* A changed neighbour is no mismatch. */
        uint32_t found = subword_in((uint32_t)seen, part);
        if (found != wanted) {
            width == 1 ? write_value(1, expected, found) : write_value(2, expected, found);
            return false;
        }
    }
}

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
    if (is_locked_integer(width, object))
        return atomrt_locked_update(apply_any, operation, object, operand, order);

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
    enum operation operation = operation_in(update);
    wide_int old = update_as_object(operation, width, object, operand,
                                    update_order(model_in(update)), has_lost);
    return update & NEW_VALUE ? apply_any(operation, width, old, operand) : old;
}

#define is_plainly_shared(width, object) \
    (is_shared_integer(width, object) && !DEVICE_CLAIMS(width, object))

#define DEFINE(N) \
    uint##N atomrt_integer_load_##N(void *object, int model) \
    { \
        if (is_plainly_shared(N, object)) \
            return (uint##N)atomrt_shared_load_integer(object, model); \
        uint##N result; \
        atomrt_object_load(N, object, &result, model); \
        return result; \
    } \
\
    void atomrt_integer_store_##N(void *object, uint##N desired, int model) \
    { \
        if (is_plainly_shared(N, object)) \
            (void)atomrt_shared_update(object, OP_SWAP, desired, OLD_VALUE); \
        else \
            atomrt_object_store(N, object, &desired, model); \
    } \
\
    int atomrt_integer_compare_exchange_##N(void *object, void *expected, uint##N desired, \
                                            int success_model, int failure_model) \
    { \
        if (is_plainly_shared(N, object)) \
            return atomrt_shared_compare_exchange(object, expected, desired); \
        if (is_rare_comparison(N) && is_plainly_native(N, object)) \
            return compare_exchange_in_word( \
                object, expected, (uint32_t)desired, N, \
                UPDATE_ORDER(compare_exchange_model(success_model, failure_model))); \
        return atomrt_object_compare_exchange(N, object, expected, &desired, success_model, \
                                              failure_model); \
    } \
\
    uint##N atomrt_integer_update_##N(void *object, uint##N operand, unsigned update) \
    { \
        if (is_plainly_shared(N, object)) \
            return (uint##N)atomrt_shared_update(object, operation_in(update), operand, \
                                                 update & NEW_VALUE); \
        bool is_native = is_plainly_native(N, object); \
        if (is_native && (PORT_RARE_WIDTHS & (N))) \
            return (uint##N)update_in_word(object, (uint32_t)operand, update, N); \
        /* Any other plainly native integer comes here only after losing a race. */ \
        return (uint##N)update_anyhow(N, object, operand, update, is_native); \
    }
EACH_WIDTH(DEFINE)
#undef DEFINE
