/* Operations derived from a port's load and compare-and-swap. Include the port first. */
#ifndef ATOMRT_CORE_DERIVE_H
#define ATOMRT_CORE_DERIVE_H

#include "core/bytes.h"
#include "core/operation.h"
#include "core/order.h"

/* Returns the old value. */
INLINE wide_int native_update(enum operation operation, size_t width, port_address object,
                              wide_int operand, enum order order)
{
    wide_int old;
    if (port_update(operation, width, object, operand, order, &old))
        return old;
    /* Relaxed: this is only a guess, and the compare-and-swap that confirms it has the order. */
    old = port_load(width, object, ORDER_RELAXED);
    while (!port_compare_exchange(width, object, &old,
                                  truncate_to(width, apply(operation, width, old, operand)),
                                  order) &&
           port_may_retry(object)) {
    }
    return old;
}

/* The `size` bytes that start `offset` bytes into an aligned block of `width` bytes. */
struct part {
    size_t width;
    size_t offset;
    size_t size;
};

INLINE void widened_load(struct part part, port_address object, void *result, enum order order)
{
    union cell block;
    port_address start = port_step_back(object, part.offset);
    write_aligned(part.width, &block, port_load(part.width, start, order));
    copy_bytes(result, block.bytes + part.offset, part.size);
}

/*
 * Store, exchange and compare-and-swap in one. Writes `desired` unless `expected` is given and
 * differs, and returns whether it did. `old`, if given, receives the previous bytes.
 */
INLINE bool widened_write(struct part part, port_address object, const void *expected,
                          const void *desired, void *old, enum order order)
{
    union cell block;
    port_address start = port_step_back(object, part.offset);
    wide_int seen;
    wide_int scratch;
    bool matches;
    do {
        /* A mismatch ends the operation at this load, which must then carry the failure order. */
        seen = port_load(part.width, start, expected ? reading_part(order) : ORDER_RELAXED);
        write_aligned(part.width, &block, seen);
        matches = !expected || same_bytes(block.bytes + part.offset, expected, part.size);
        if (!matches)
            break;
        copy_bytes(block.bytes + part.offset, desired, part.size);
        /*
         * A changed neighbour fails this too, so look again instead of reporting failure. What it
         * saw goes unused, because to Memcheck any padding makes all of that undefined.
         */
        scratch = seen;
    } while (!port_compare_exchange(part.width, start, &scratch, read_aligned(part.width, &block),
                                    order) &&
             port_may_retry(object));

    if (old && !(expected && matches)) {
        write_aligned(part.width, &block, seen);
        copy_bytes(old, block.bytes + part.offset, part.size);
    }
    return matches;
}

#endif
