/* Operations derived from a port's load and compare-and-swap. Include the port first. */
#ifndef ATOMRT_BASE_DERIVE_H
#define ATOMRT_BASE_DERIVE_H

#include "base/operation.h"
#include "base/order.h"
#include "base/part.h"

INLINE bool update_if_unchanged(enum operation operation, size_t width, port_address object,
                                wide_int operand, enum order order, wide_int *old)
{
    return port_compare_exchange(width, object, old,
                                 truncate_to(width, apply(operation, width, *old, operand)), order);
}

/* Fails only if the port lacks the instruction, and the compare-and-swap for it loses a race. */
INLINE bool try_update(enum operation operation, size_t width, port_address object,
                       wide_int operand, enum order order, wide_int *old)
{
    if (port_update(operation, width, object, operand, order, old))
        return true;
    /* A guess needs no order, since the compare-and-swap that confirms it has one. */
    *old = port_guess(width, object);
    return LIKELY(update_if_unchanged(operation, width, object, operand, order, old));
}

/* Returns the old value. */
INLINE wide_int native_update(enum operation operation, size_t width, port_address object,
                              wide_int operand, enum order order)
{
    wide_int old;
    bool is_done = try_update(operation, width, object, operand, order, &old);
    for (unsigned losses = 0; !is_done && port_may_retry(object); losses++) {
        if (port_back_off(losses))
            old = port_guess(width, object);
        is_done = update_if_unchanged(operation, width, object, operand, order, &old);
    }
    return old;
}

/* Gives the port a constant width. */
#define ON_BLOCK(part, access, ...) \
    ((part).width == 4    ? access(4, __VA_ARGS__) \
     : span_of(part) == 8 ? access(8, __VA_ARGS__) \
                          : access(sizeof(wide_int), __VA_ARGS__))

INLINE void widened_load(struct part part, port_address object, void *result, enum order order)
{
    extract_part(part, ON_BLOCK(part, port_load, port_step_back(object, part.offset), order),
                 result);
}

/*
 * One attempt at a store, an exchange or a compare-and-swap. Writes `desired` unless `expected` is
 * given and differs. Unless it loses a race, `old`, if given, receives the previous bytes.
 */
INLINE enum outcome try_widened_write(struct part part, port_address object, const void *expected,
                                      const void *desired, void *old, enum order order)
{
    port_address start = port_step_back(object, part.offset);
    /* A mismatch ends the operation at this load, which must then carry the failure order. */
    wide_int seen = expected ? ON_BLOCK(part, port_load, start, reading_part(order))
                             : ON_BLOCK(part, port_guess, start);
    wide_int own = seen & mask_of(part);
    if (expected && UNLIKELY(own != read_part(part, expected))) {
        extract_part(part, seen, old);
        return OUTCOME_MISMATCH;
    }
    /*
     * A changed neighbour fails this too, so it is no mismatch. What it saw goes unused, because to
     * Memcheck any padding makes all of that undefined.
     */
    if (UNLIKELY(!ON_BLOCK(part, port_compare_exchange, start, &(wide_int){seen},
                           (seen ^ own) | read_part(part, desired), order)))
        return OUTCOME_LOST;
    if (old && !expected)
        extract_part(part, seen, old);
    return OUTCOME_WRITTEN;
}

#endif
