/*
 * Sizes are grouped into classes, so that one indirect jump reaches code made for the size. There
 * is a class for each 32 bytes up to 256, and a large one. The tiny class has the sizes up to 16,
 * which are on the table only when misaligned. A port without vector moves has just one class.
 */
#ifndef ATOMRT_TABLE_SLOTS_SIZE_CLASS_H
#define ATOMRT_TABLE_SLOTS_SIZE_CLASS_H

#include "arch/cpu.h"

enum { CLASS_STEP = 32, LARGEST_TINY = 16, LARGEST_STEPPED = 256 };

#ifdef PORT_MOVES_MISALIGNED_VECTORS
enum { LARGE_CLASS = LARGEST_STEPPED / CLASS_STEP, TINY_CLASS, CLASS_COUNT };
#else
enum { LARGE_CLASS, TINY_CLASS = LARGE_CLASS, CLASS_COUNT };
#endif

INLINE size_t class_of(size_t size)
{
    if (CLASS_COUNT == 1 || UNLIKELY(size <= LARGEST_TINY))
        return TINY_CLASS;
    size_t steps = (size - 1) / CLASS_STEP;
    if (LIKELY(steps < LARGEST_STEPPED / CLASS_STEP))
        return steps;
    /* A branch costs the small sizes less than the conditional move that this prevents. */
    __asm__ volatile("");
    return LARGE_CLASS;
}

INLINE size_t largest_in(size_t size_class)
{
    return size_class == TINY_CLASS    ? LARGEST_TINY
           : size_class == LARGE_CLASS ? SIZE_MAX
                                       : (size_class + 1) * CLASS_STEP;
}

#endif
