/* A widened access of any size, however often it loses a race. */
#include "core/widened.h"

/* Byte by byte, which is slow but serves every width with little code. */
static COLD wide_int place(const struct part *part, const void *value)
{
    union cell cell = {{0}};
    copy_bytes(cell.bytes + part->offset, value, part->size);
    return ON_BLOCK(*part, read_aligned, &cell);
}

COLD int atomrt_access_part(size_t size, void *object, const void *desired, void *old,
                            const void *expected, struct manner manner)
{
    static const unsigned char ones[PAIR_BLOCK] = {[0 ... PAIR_BLOCK - 1] = 0xff};
    size_t width = block_around(size, (uintptr_t)object, port_widths());
    struct part part = {width, (uintptr_t)object & (width - 1), size};
    void *start = port_step_back(object, part.offset);
    wide_int mask = place(&part, ones);
    wide_int next = desired ? place(&part, desired) : 0;
    wide_int wanted = expected ? place(&part, expected) : 0;
    /* A load or a mismatch ends at the look, which must then carry the order. */
    enum order looking = expected || !desired ? reading_part(manner.order) : ORDER_RELAXED;
    wide_int seen;
    bool writes;
    for (unsigned losses = 0;;) {
        seen = ON_BLOCK(part, port_load, start, looking);
        writes = desired && (!expected || (seen & mask) == wanted);
        /*
         * Wait only after the look, so that a comparison that has failed returns at once. What the
         * compare-and-swap saw goes unused: to Memcheck any padding makes all of that undefined.
         */
        if (writes && manner.has_just_lost && port_back_off(losses++))
            manner.has_just_lost = false;
        else if (!writes || ON_BLOCK(part, port_compare_exchange, start, &(wide_int){seen},
                                     (seen & ~mask) | next, manner.order))
            break;
        else
            manner.has_just_lost = true;
    }
    if (old && !(expected && writes)) {
        union cell cell;
        ON_BLOCK(part, write_aligned, &cell, seen);
        copy_bytes(old, cell.bytes + part.offset, size);
    }
    return writes;
}
