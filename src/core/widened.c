/* The usual widened accesses. */
#include "core/widened.h"

HOT void atomrt_load_in_word(size_t size, void *object, void *result, int model)
{
    widened_load(part_of(WORD_BLOCK, size, object), object, result, load_order(model));
}

INLINE int write_in(size_t block, size_t size, void *object, const void *expected,
                    const void *desired, void *old, enum order asked)
{
    if (size < 3 || block > sizeof(wide_int))
        __builtin_unreachable();
    enum order order = (enum order)UPDATE_MODEL(asked);
    enum outcome outcome = block == PAIR_BLOCK
                               ? port_try_pair_part(size, object, expected, desired, old, order)
                               : try_widened_write(part_of(block, size, object), object, expected,
                                                   desired, old, order);
    if (LIKELY(outcome != OUTCOME_LOST))
        return outcome;
    return atomrt_access_part(size, object, desired, old, expected, (struct manner){order, true});
}

#define DEFINE(name, block) \
    HOT void atomrt_store_in_##name(size_t size, void *object, const void *desired, int model) \
    { \
        write_in(block, size, object, NULL, desired, NULL, store_order(model)); \
    } \
\
    HOT WITHOUT_CANARY void atomrt_exchange_in_##name(size_t size, void *object, \
                                                      const void *desired, void *old, int model) \
    { \
        write_in(block, size, object, NULL, desired, old, update_order(model)); \
    } \
\
    HOT WITHOUT_CANARY int atomrt_compare_exchange_in_##name(size_t size, void *object, \
                                                             void *expected, const void *desired, \
                                                             int success_model, int failure_model) \
    { \
        return write_in(block, size, object, expected, desired, expected, \
                        compare_exchange_order(success_model, failure_model)); \
    }
DEFINE(word, WORD_BLOCK)
DEFINE(pair, PAIR_BLOCK)
