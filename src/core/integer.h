/*
 * Operations on an integer whose width is a constant. The aligned, uncontended case is inline. The
 * rest is kept out of line, retries included, so that it costs the common case no stack frame.
 */
#ifndef ATOMRT_CORE_INTEGER_H
#define ATOMRT_CORE_INTEGER_H

#include "core/object.h"

#include "base/derive.h"
#include "section/integers.h"

/* All that describes an update in one integer, so that a caller sets one register to pass it on. */
enum { OPERATION_SHIFT = 1, MODEL_SHIFT = 5 };

INLINE unsigned pack_update(enum order order, enum operation operation, enum answer answer)
{
    return (unsigned)order << MODEL_SHIFT | operation << OPERATION_SHIFT | answer;
}

#define DECLARE(N) \
    HIDDEN uint##N atomrt_integer_load_##N(void *object, int model); \
    HIDDEN void atomrt_integer_store_##N(void *object, uint##N desired, int model); \
    HIDDEN int atomrt_integer_compare_exchange_##N(void *object, void *expected, uint##N desired, \
                                                   int success_model, int failure_model); \
    HIDDEN uint##N atomrt_integer_update_##N(void *object, uint##N operand, unsigned update);
EACH_WIDTH(DECLARE)
#undef DECLARE

/* Where the table is only for old models of a CPU, its routines stay out of line. */
INLINE bool is_always_locked(size_t width)
{
    return SYSTEM_IS_HOSTED && !PORT_DETECTS && !(port_widths().native & width);
}

#define has_short_section(width, object) \
    (is_plainly_sectioned(width, object) && fits_short_section(width, object))

/* Where compilers make calls for a byte at all, programs do exchange and compare their bools. */
INLINE bool is_rare(size_t width, enum operation operation)
{
    bool is_for_bools = width == 1 && operation == OP_SWAP && __GCC_ATOMIC_CHAR_LOCK_FREE != 2;
    return (PORT_RARE_WIDTHS & width) && !is_for_bools;
}

INLINE bool is_rare_comparison(size_t width)
{
    return width < 4 && is_rare(width, OP_SWAP);
}

/* Where a misaligned move is dear, such a buffer is left to the code that is out of line. */
#if SYSTEM_IS_HOSTED && !defined(PORT_MOVES_MISALIGNED_VECTORS)
#define BUFFER_ALIGNMENT(N) __alignof__(uint##N)
#else
#define BUFFER_ALIGNMENT(N) 1
#endif

#define DEFINE(N) \
    INLINE uint##N integer_load_##N(void *object, int model) \
    { \
        if (is_plainly_native(N, object)) \
            return (uint##N)port_load(N, object, load_order(model)); \
        if (is_always_locked(N) && is_plainly_locked(N, object)) \
            return (uint##N)locked_load(object, model); \
        if (has_short_section(N, object)) \
            return (uint##N)short_load(N, object); \
        return atomrt_integer_load_##N(object, model); \
    } \
\
    INLINE uint##N integer_update_##N(enum operation operation, void *object, uint##N operand, \
                                      int model, enum answer answer) \
    { \
        wide_int old; \
        enum order order = UPDATE_ORDER(model); \
        if (is_always_locked(N) && is_plainly_locked(N, object)) { \
            struct slot *slot = slot_of(object); \
            if (claim_for_write(slot, order)) \
                return (uint##N)update_claimed(slot, operation, object, operand, order, answer); \
        } \
        if (has_short_section(N, object)) \
            old = short_update(operation, N, object, operand); \
        else if (is_plainly_sectioned(N, object)) \
            old = section_update(operation, N, object, operand, order); \
        else if (is_rare(N, operation) || !is_plainly_native(N, object) || \
                 !try_update(operation, N, object, operand, order, &old)) \
            return atomrt_integer_update_##N(object, operand, \
                                             pack_update(order, operation, answer)); \
        return (uint##N)(answer == NEW_VALUE ? apply(operation, N, old, operand) : old); \
    } \
\
    INLINE void integer_store_##N(void *object, uint##N desired, int model) \
    { \
        if (is_always_locked(N) && is_plainly_locked(N, object)) \
            integer_update_##N(OP_SWAP, object, desired, locked_store_model(model), OLD_VALUE); \
        else if (has_short_section(N, object)) \
            short_store(N, object, desired); \
        else if (!is_plainly_native(N, object)) \
            atomrt_integer_store_##N(object, desired, model); \
        else if (port_stores_by_exchange(N, object)) \
            integer_update_##N(OP_SWAP, object, desired, store_order(model), OLD_VALUE); \
        else \
            port_store(N, object, desired, store_order(model)); \
    } \
\
    INLINE int integer_compare_exchange_##N(void *object, void *buffer, uint##N desired, \
                                            int success_model, int failure_model) \
    { \
        if (has_short_section(N, object) && fits_short_section(N, buffer)) \
            return short_compare_exchange(N, object, buffer, desired); \
        if (LIKELY(is_aligned(buffer, BUFFER_ALIGNMENT(N)))) { \
            void *expected = __builtin_assume_aligned(buffer, BUFFER_ALIGNMENT(N)); \
            if (is_always_locked(N) && is_plainly_locked(N, object)) { \
                enum order order = \
                    UPDATE_ORDER(locked_compare_model(success_model, failure_model)); \
                struct slot *slot = slot_of(object); \
                if (claim_for_write(slot, order)) \
                    return compare_exchange_claimed(slot, object, expected, desired, order); \
            } \
            if (!is_rare_comparison(N) && is_plainly_native(N, object)) \
                return compare_exchange_buffer( \
                    N, object, expected, desired, \
                    UPDATE_ORDER(compare_exchange_model(success_model, failure_model))); \
        } \
        return atomrt_integer_compare_exchange_##N(object, buffer, desired, success_model, \
                                                   failure_model); \
    }
EACH_WIDTH(DEFINE)
#undef DEFINE

#endif
