/* Moving an object's bytes to and from their place in a wider integer. */
#ifndef ATOMRT_BASE_PART_H
#define ATOMRT_BASE_PART_H

#include "base/bytes.h"

/* The `size` bytes that start `offset` bytes into an aligned block of `width` bytes. */
struct part {
    size_t span; /* the width that shifts are done in: the block's, or 8 for a block of 4 */
    size_t width;
    size_t offset;
    size_t size;
};

/* How one attempt at a write ends. The first two are also a compare-and-swap's answers. */
enum outcome { OUTCOME_MISMATCH, OUTCOME_WRITTEN, OUTCOME_LOST };

/* The number of bits below the part, when the block is read as an integer. */
INLINE unsigned shift_of(struct part part)
{
    return 8 *
           ((IS_LITTLE_ENDIAN ? part.offset : part.width - part.offset - part.size) % part.span);
}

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

INLINE wide_int mask_of(struct part part)
{
    wide_int ones = shift_in(part.span, ~(wide_int)0, 8 * ((0 - part.size) % part.span), false);
    return shift_in(part.span, ones, shift_of(part), true);
}

/* Gives the value in its place, and zeros around it. */
INLINE wide_int read_part(struct part part, const void *buffer)
{
    return shift_in(part.span, read_odd_size(part.size, part.span, buffer), shift_of(part), true);
}

INLINE void extract_part(struct part part, wide_int block, void *buffer)
{
    write_odd_size(part.size, part.span, buffer, shift_in(part.span, block, shift_of(part), false));
}

#endif
