/*
 * Operations on an integer whose width is a constant. The aligned, native case is inline. The rest
 * is kept out of line, retries included, so that it costs the common case no stack frame.
 */
#ifndef ATOMRT_CORE_INTEGER_H
#define ATOMRT_CORE_INTEGER_H

#include "core/object.h"

#include "base/derive.h"
#include "section/section.h"

/* Which value an update returns. */
enum answer { OLD_VALUE, NEW_VALUE };

/* All that describes an update in one integer, so that a caller sets one register to pass it on. */
enum { FIELD_BITS = 8, FIELD_MASK = (1 << FIELD_BITS) - 1 };

INLINE unsigned pack_update(enum order order, enum operation operation, enum answer answer)
{
    return order | operation << FIELD_BITS | answer << 2 * FIELD_BITS;
}

#define DECLARE(N) \
    HIDDEN uint##N atomrt_integer_load_##N(void *object, int model); \
    HIDDEN void atomrt_integer_store_##N(void *object, uint##N desired, int model); \
    HIDDEN int atomrt_integer_compare_exchange_##N(void *object, void *expected, uint##N desired, \
                                                   int success_model, int failure_model); \
    HIDDEN uint##N atomrt_integer_update_##N(void *object, uint##N operand, unsigned update);
EACH_WIDTH(DECLARE)
#undef DECLARE

#define DEFINE(N) \
    INLINE uint##N integer_load_##N(void *object, int model) \
    { \
        if (TAKES_SHORTCUT(N, object)) \
            return (uint##N)port_shortcut_load(object); \
        if (is_plainly_native(N, object)) \
            return (uint##N)port_load(N, object, load_order(model)); \
        return atomrt_integer_load_##N(object, model); \
    } \
\
    INLINE uint##N integer_update_##N(enum operation operation, void *object, uint##N operand, \
                                      int model, enum answer answer) \
    { \
        wide_int old; \
        enum order order = update_order(UPDATE_MODEL(model)); \
        if (is_plainly_sectioned(N, object)) \
            old = section_update(operation, N, object, operand, order); \
        else if (!is_plainly_native(N, object) || \
                 !try_update(operation, N, object, operand, order, &old)) \
            return atomrt_integer_update_##N(object, operand, \
                                             pack_update(order, operation, answer)); \
        return (uint##N)(answer == NEW_VALUE ? apply(operation, N, old, operand) : old); \
    } \
\
    INLINE void integer_store_##N(void *object, uint##N desired, int model) \
    { \
        if (TAKES_SHORTCUT(N, object)) \
            port_shortcut_store(object, desired, store_order(model)); \
        else if (!is_plainly_native(N, object)) \
            atomrt_integer_store_##N(object, desired, model); \
        else if (port_stores_by_exchange(N, object)) \
            integer_update_##N(OP_SWAP, object, desired, store_order(model), OLD_VALUE); \
        else \
            port_store(N, object, desired, store_order(model)); \
    } \
\
    INLINE int integer_compare_exchange_##N(void *object, void *expected, uint##N desired, \
                                            int success_model, int failure_model) \
    { \
        if (!is_plainly_native(N, object)) \
            return atomrt_integer_compare_exchange_##N(object, expected, desired, success_model, \
                                                       failure_model); \
        wide_int seen = read_value(N, expected); \
        if (LIKELY(port_compare_exchange(N, object, &seen, desired, \
                                         compare_exchange_order(success_model, failure_model)))) \
            return true; \
        write_value(N, expected, seen); \
        return false; \
    }
EACH_WIDTH(DEFINE)
#undef DEFINE

#endif
