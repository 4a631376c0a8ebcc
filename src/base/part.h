/* Moving an object's bytes to and from their place in a wider integer. */
#ifndef ATOMRT_BASE_PART_H
#define ATOMRT_BASE_PART_H

#include "base/bytes.h"

/* The `size` bytes that start `offset` bytes into an aligned block of `width` bytes. */
struct part {
    size_t width;
    size_t offset;
    size_t size;
};

/* How one attempt at a write ends. The first two are also a compare-and-swap's answers. */
enum outcome { OUTCOME_MISMATCH, OUTCOME_WRITTEN, OUTCOME_LOST };

/* The width that shifts are done in, so that blocks of 4 and 8 bytes share their code. */
INLINE size_t span_of(struct part part)
{
    return part.width <= 8 ? 8 : sizeof(wide_int);
}

/* The number of bits below the part, when the block is read as an integer. */
INLINE unsigned shift_of(struct part part)
{
    return 8 * ((IS_LITTLE_ENDIAN ? part.offset : part.width - part.offset - part.size) %
                span_of(part));
}

INLINE wide_int mask_of(struct part part)
{
    wide_int ones =
        shift_in(span_of(part), ~(wide_int)0, 8 * ((0 - part.size) % span_of(part)), false);
    return shift_in(span_of(part), ones, shift_of(part), true);
}

/* Gives the value in its place, and zeros around it. */
INLINE wide_int read_part(struct part part, const void *buffer)
{
    return shift_in(span_of(part), read_odd_size(part.size, span_of(part), buffer), shift_of(part),
                    true);
}

INLINE void extract_part(struct part part, wide_int block, void *buffer)
{
    write_odd_size(part.size, span_of(part), buffer,
                   shift_in(span_of(part), block, shift_of(part), false));
}

#endif
