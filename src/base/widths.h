/* How a port describes the widths that it has. */
#ifndef ATOMRT_BASE_WIDTHS_H
#define ATOMRT_BASE_WIDTHS_H

#include "base/base.h"

enum { CACHE_LINE = 64, SMALLEST_PAGE = 4096 };

/* What the hardware offers. Each member is a set of widths in bytes, or-ed together. */
struct widths {
    unsigned native;     /* atomic when naturally aligned */
    unsigned misaligned; /* also atomic anywhere inside one cache line */
    unsigned anywhere;   /* also atomic at any address at all */
    unsigned blocks;     /* fit to hold a smaller object, because a load does not write */
};

INLINE bool fits_in_block(size_t size, uintptr_t address, size_t block)
{
    return (address & (block - 1)) + size <= block;
}

#endif
