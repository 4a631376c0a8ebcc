/* Copying and comparing buffers of at most a few words, without the C library. */
#ifndef ATOMRT_CORE_BYTES_H
#define ATOMRT_CORE_BYTES_H

#include "core/base.h"

#define DECLARE(N) typedef uint##N __attribute__((aligned(1))) unaligned##N;
EACH_WIDTH(DECLARE)
#undef DECLARE

/* Integers pass through a cell on their way to and from byte buffers. */
union cell {
    unsigned char bytes[sizeof(wide_int)];
    wide_int alignment;
};

#if __STDC_HOSTED__
/* At most 16 bytes. Two overlapping moves cover each range of sizes without a loop. */
INLINE void copy_bytes(void *to, const void *from, size_t size)
{
    unsigned char *target = to;
    const unsigned char *source = from;
#define BOTH_ENDS(N) \
    *(unaligned##N *)target = *(const unaligned##N *)source; \
    *(unaligned##N *)(target + size - (N)) = *(const unaligned##N *)(source + size - (N))
    if (size >= 8) {
        BOTH_ENDS(8);
    } else if (size >= 4) {
        BOTH_ENDS(4);
    } else if (size >= 2) {
        BOTH_ENDS(2);
    } else if (size == 1) {
        *target = *source;
    }
#undef BOTH_ENDS
}

INLINE bool same_bytes(const void *first, const void *second, size_t size)
{
    const unsigned char *left = first;
    const unsigned char *right = second;
#define BOTH_ENDS(N) \
    (*(const unaligned##N *)left == *(const unaligned##N *)right && \
     *(const unaligned##N *)(left + size - (N)) == *(const unaligned##N *)(right + size - (N)))
    if (size >= 8)
        return BOTH_ENDS(8);
    if (size >= 4)
        return BOTH_ENDS(4);
    if (size >= 2)
        return BOTH_ENDS(2);
    return size == 0 || *left == *right;
#undef BOTH_ENDS
}
#else
/* Any size. Freestanding targets want small code, and may fault on a misaligned word. */
static NOINLINE __attribute__((unused)) void copy_bytes(void *to, const void *from, size_t size)
{
    /* Volatile, or the compiler may turn the loop into a call to memcpy. */
    while (size--)
        ((volatile unsigned char *)to)[size] = ((const unsigned char *)from)[size];
}

INLINE bool same_bytes(const void *first, const void *second, size_t size)
{
    while (size--)
        if (((const unsigned char *)first)[size] != ((const unsigned char *)second)[size])
            return false;
    return true;
}
#endif

/* `buffer` is aligned to `width`. */
INLINE wide_int read_aligned(size_t width, const void *buffer)
{
#define CASE(N) \
    case N: return *(const uint##N *)buffer;
    switch (width) {
        EACH_WIDTH(CASE)
    default: __builtin_unreachable();
    }
#undef CASE
}

INLINE void write_aligned(size_t width, void *buffer, wide_int value)
{
#define CASE(N) \
    case N: *(uint##N *)buffer = (uint##N)value; break;
    switch (width) {
        EACH_WIDTH(CASE)
    default: __builtin_unreachable();
    }
#undef CASE
}

/* `buffer` has any alignment. */
INLINE wide_int read_value(size_t width, const void *buffer)
{
    union cell cell;
    if (!__STDC_HOSTED__ && is_aligned(buffer, width))
        return read_aligned(width, buffer);
    if (__STDC_HOSTED__)
        __builtin_memcpy(&cell, buffer, width);
    else
        copy_bytes(&cell, buffer, width);
    return read_aligned(width, &cell);
}

INLINE void write_value(size_t width, void *buffer, wide_int value)
{
    union cell cell;
    write_aligned(width, &cell, value);
    if (__STDC_HOSTED__)
        __builtin_memcpy(buffer, &cell, width);
    else
        copy_bytes(buffer, &cell, width);
}

#endif
