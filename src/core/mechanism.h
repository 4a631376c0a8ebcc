/* The one choice of mechanism, shared by every entry point and every port. */
#ifndef ATOMRT_CORE_MECHANISM_H
#define ATOMRT_CORE_MECHANISM_H

#include "atomrt/atomrt.h"
#include "base/widths.h"

/* The narrowest usable block around an object of at most 16 bytes, or 0. */
INLINE size_t block_around(size_t size, uintptr_t address, struct widths widths)
{
    if ((widths.blocks & 4) && fits_in_block(size, address, 4))
        return 4;
    if ((widths.blocks & 8) && fits_in_block(size, address, 8))
        return 8;
    if ((widths.blocks & 16) && fits_in_block(size, address, 16))
        return 16;
    return 0;
}

INLINE bool is_beyond_hardware(size_t size)
{
    return size > sizeof(wide_int);
}

INLINE enum atomrt_mechanism choose_mechanism(size_t size, uintptr_t address, struct widths widths)
{
    if (is_beyond_hardware(size))
        return ATOMRT_TABLE;
    if (size == 0)
        return ATOMRT_NATIVE;
    if ((size & (size - 1)) == 0) {
        if ((widths.native & size) && (address & (size - 1)) == 0)
            return ATOMRT_NATIVE;
        if ((widths.misaligned & size) && fits_in_block(size, address, CACHE_LINE))
            return ATOMRT_NATIVE;
        if (widths.anywhere & size)
            return ATOMRT_NATIVE;
    }
    return block_around(size, address, widths) ? ATOMRT_WIDENED : ATOMRT_TABLE;
}

#endif
