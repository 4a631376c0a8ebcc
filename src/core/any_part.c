/* A widened access of any size, however often it loses a race. */
#include "core/widened.h"

/* Gives the port a constant width. */
#define BY_WIDTH_OF_BLOCK(access, ...) \
    (width == 4 ? access(4, __VA_ARGS__) \
     : width == WORD_BLOCK || sizeof(wide_int) == WORD_BLOCK \
         ? access(WORD_BLOCK, __VA_ARGS__) \
         : access(sizeof(wide_int), __VA_ARGS__))

/* Byte by byte, which is slow but serves every width with little code. */
static COLD wide_int place(size_t width, size_t offset, size_t size, const void *value)
{
    union cell cell = {{0}};
    copy_bytes(cell.bytes + offset, value, size);
    return BY_WIDTH_OF_BLOCK(read_aligned, &cell);
}

COLD int atomrt_access_part(size_t size, void *object, const void *desired, void *old,
                            const void *expected, struct manner manner)
{
    static const unsigned char ones[PAIR_BLOCK] = {[0 ... PAIR_BLOCK - 1] = 0xff};
    size_t width = block_around(size, (uintptr_t)object, port_widths());
    size_t offset = (uintptr_t)object & (width - 1);
    void *start = port_step_back(object, offset);
    wide_int mask = place(width, offset, size, ones);
    wide_int next = desired ? place(width, offset, size, desired) : 0;
    wide_int wanted = expected ? place(width, offset, size, expected) : 0;
    /* A load or a mismatch ends at the look, which must then carry the order. */
    enum order looking = expected || !desired ? reading_part(manner.order) : ORDER_RELAXED;
    wide_int seen;
    bool writes;
    for (unsigned losses = 0;;) {
        seen = BY_WIDTH_OF_BLOCK(port_load, start, looking);
        writes = desired && (!expected || (seen & mask) == wanted);
        /*
         * Wait only after the look, so that a comparison that has failed returns at once. What the
         * compare-and-swap saw goes unused: to Memcheck any padding makes all of that undefined.
         */
        if (writes && manner.has_just_lost && port_back_off(losses++))
            manner.has_just_lost = false;
        else if (!writes || BY_WIDTH_OF_BLOCK(port_compare_exchange, start, &(wide_int){seen},
                                              (seen & ~mask) | next, manner.order))
            break;
        else
            manner.has_just_lost = true;
    }
    if (old && !(expected && writes)) {
        union cell cell;
        BY_WIDTH_OF_BLOCK(write_aligned, &cell, seen);
        copy_bytes(old, cell.bytes + offset, size);
    }
    return writes;
}
