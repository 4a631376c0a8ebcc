/* Operations derived from a port's load and compare-and-swap. Include the port first. */
#ifndef ATOMRT_BASE_DERIVE_H
#define ATOMRT_BASE_DERIVE_H

#include "base/bytes.h"
#include "base/operation.h"
#include "base/order.h"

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

/* The `size` bytes that start `offset` bytes into an aligned block of `width` bytes. */
struct part {
    size_t width;
    size_t offset;
    size_t size;
};

/* The number of bits below the part, when the block is read as an integer. */
INLINE unsigned shift_of(struct part part)
{
    return 8 *
           ((IS_LITTLE_ENDIAN ? part.offset : part.width - part.offset - part.size) % part.width);
}

/* Shifts are done in the block's own width, where they are cheapest. */
INLINE wide_int shift_in(size_t width, wide_int value, unsigned bits, bool up)
{
#define CASE(N) \
    case N: return (uint##N)(up ? (uint##N)value << bits : (uint##N)value >> bits);
    switch (width) {
        EACH_WIDTH(CASE)
    default: __builtin_unreachable();
    }
#undef CASE
}

INLINE wide_int read_part(struct part part, const void *buffer)
{
    wide_int value = read_odd_size(part.size, part.width, buffer);
    return LIKELY(shift_of(part) == 0) ? value : shift_in(part.width, value, shift_of(part), true);
}

INLINE void extract_part(struct part part, wide_int block, void *buffer)
{
    if (UNLIKELY(shift_of(part) != 0))
        block = shift_in(part.width, block, shift_of(part), false);
    write_odd_size(part.size, part.width, buffer, block);
}

INLINE void widened_load(struct part part, port_address object, void *result, enum order order)
{
    extract_part(part, port_load(part.width, port_step_back(object, part.offset), order), result);
}

/*
 * Store, exchange and compare-and-swap in one. Writes `desired` unless `expected` is given and
 * differs, and returns whether it did. `old`, if given, receives the previous bytes.
 */
INLINE bool widened_write(struct part part, port_address object, const void *expected,
                          const void *desired, void *old, enum order order)
{
    static const _Alignas(wide_int) unsigned char ones[sizeof(wide_int)] = {
        [0 ... sizeof(wide_int) - 1] = 0xff};
    port_address start = port_step_back(object, part.offset);
    wide_int mask = read_part(part, ones);
    wide_int next = read_part(part, desired);
    wide_int seen;
    bool has_just_lost = false;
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
