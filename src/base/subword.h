/* For ports that reach a byte or a halfword through the aligned word around it. */
#ifndef ATOMRT_BASE_SUBWORD_H
#define ATOMRT_BASE_SUBWORD_H

#include "base/base.h"

struct subword {
    void *word;
    unsigned shift;
    uint32_t mask;
};

/* `width` is 1, 2 or 4, and `object` is aligned to it. */
INLINE struct subword subword_of(size_t width, void *object)
{
    unsigned offset = width == 4 ? 0 : (uintptr_t)object & 3;
    unsigned shift =
        8 * (__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__ ? offset : 4 - (unsigned)width - offset);
    return (struct subword){(unsigned char *)object - offset, shift,
                            UINT32_MAX >> (32 - 8 * width) << shift};
}

INLINE uint32_t subword_in(uint32_t word, struct subword part)
{
    return (word & part.mask) >> part.shift;
}

INLINE uint32_t with_subword(uint32_t word, struct subword part, uint32_t value)
{
    return (word & ~part.mask) | (value << part.shift & part.mask);
}

#endif
