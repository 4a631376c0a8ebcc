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

/* What follows a failed try_update, which saw `old`. Returns the old value. */
INLINE wide_int retry_update(enum operation operation, size_t width, port_address object,
                             wide_int operand, enum order order, wide_int old)
{
    for (unsigned losses = 0; port_may_retry(object); losses++) {
        if (port_back_off(losses))
            old = port_guess(width, object);
        if (update_if_unchanged(operation, width, object, operand, order, &old))
            break;
    }
    return old;
}

/* Returns the old value. */
INLINE wide_int native_update(enum operation operation, size_t width, port_address object,
                              wide_int operand, enum order order)
{
    wide_int old;
    return try_update(operation, width, object, operand, order, &old)
               ? old
               : retry_update(operation, width, object, operand, order, old);
}

INLINE void widened_load(struct part part, port_address object, void *result, enum order order)
{
    extract_part(part, port_load(part.width, port_step_back(object, part.offset), order), result);
}

/*
 * One attempt at widened_write, from a guess. Returns false, with nothing changed, if it loses a
 * race or sees a mismatch, which a guess cannot prove.
 */
INLINE bool try_widened_write(struct part part, port_address object, const void *expected,
                              const void *desired, void *old, enum order order)
{
    port_address start = port_step_back(object, part.offset);
    wide_int seen = port_guess(part.width, start);
    wide_int own = seen & mask_of(part);
    if (expected && UNLIKELY(own != read_part(part, expected)))
        return false;
    if (UNLIKELY(!port_compare_exchange(part.width, start, &seen,
                                        (seen ^ own) | read_part(part, desired), order)))
        return false;
    if (old && !expected)
        extract_part(part, seen, old);
    return true;
}

/*
 * Store, exchange and compare-and-swap in one. Writes `desired` unless `expected` is given and
 * differs, and returns whether it did. `old`, if given, receives the previous bytes.
 * `has_just_lost` says that the caller has made an attempt already.
 */
INLINE bool widened_write(struct part part, port_address object, const void *expected,
                          const void *desired, void *old, enum order order, bool has_just_lost)
{
    port_address start = port_step_back(object, part.offset);
    wide_int mask = mask_of(part);
    wide_int next = read_part(part, desired);
    wide_int seen;
    for (unsigned losses = 0;;) {
        /* A mismatch ends the operation at this load, which must then carry the failure order. */
        seen = port_load(part.width, start, expected ? reading_part(order) : ORDER_RELAXED);
        if (expected && UNLIKELY((seen & mask) != read_part(part, expected))) {
            extract_part(part, seen, old);
            return false;
        }
        /* Only now, so that a comparison that has failed returns at once. */
        if (has_just_lost && port_back_off(losses++)) {
            has_just_lost = false;
            continue;
        }
        /*
         * A changed neighbour fails this too, so look again instead of reporting failure. What it
         * saw goes unused, because to Memcheck any padding makes all of that undefined.
         */
        wide_int scratch = seen;
        has_just_lost =
            !port_compare_exchange(part.width, start, &scratch, (seen & ~mask) | next, order);
        if (LIKELY(!has_just_lost) || !port_may_retry(object))
            break;
    }

    if (old && !expected)
        extract_part(part, seen, old);
    return true;
}

#endif
