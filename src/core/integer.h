/*
 * Operations on an integer whose width is a constant. The aligned, native case is inline. The rest
 * is kept out of line, so that it costs the common case no stack frame.
 */
#ifndef ATOMRT_CORE_INTEGER_H
#define ATOMRT_CORE_INTEGER_H

#include "core/object.h"

#include "base/derive.h"
#include "section/section.h"

#define DECLARE(N) \
    HIDDEN uint##N atomrt_integer_load_##N(void *object, int model); \
    HIDDEN void atomrt_integer_store_##N(void *object, uint##N desired, int model); \
    HIDDEN int atomrt_integer_compare_exchange_##N(void *object, void *expected, uint##N desired, \
                                                   int success_model, int failure_model); \
    HIDDEN uint##N atomrt_integer_update_##N(void *object, uint##N operand, int model, \
                                             enum operation operation);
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
    INLINE void integer_store_##N(void *object, uint##N desired, int model) \
    { \
        if (TAKES_SHORTCUT(N, object)) \
            port_shortcut_store(object, desired, store_order(model)); \
        else if (is_plainly_native(N, object)) \
            port_store(N, object, desired, store_order(model)); \
        else \
            atomrt_integer_store_##N(object, desired, model); \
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
    } \
\
    /* Returns the old value. */ \
    INLINE uint##N integer_update_##N(enum operation operation, void *object, uint##N operand, \
                                      int model) \
    { \
        if (is_plainly_native(N, object)) \
            return (uint##N)native_update(operation, N, object, operand, update_order(model)); \
        if (is_plainly_sectioned(N, object)) \
            return (uint##N)section_update(operation, N, object, operand, update_order(model)); \
        return atomrt_integer_update_##N(object, operand, model, operation); \
    }
EACH_WIDTH(DEFINE)
#undef DEFINE

#endif
