/* Copying and comparing buffers of at most a few words, without the C library. */
#ifndef ATOMRT_BASE_BYTES_H
#define ATOMRT_BASE_BYTES_H

#include "base/base.h"

/* Integers pass through a cell on their way to and from byte buffers. */
union cell {
    unsigned char bytes[sizeof(wide_int)];
    wide_int alignment;
};

/* For freestanding targets, which want small code and may fault on a misaligned word. */
static NOINLINE __attribute__((unused)) void copy_bytes(void *to, const void *from, size_t size)
{
    /* Without ONCE the compiler may turn the loop into a call to memcpy. */
    while (size--)
        ((ONCE unsigned char *)to)[size] = ((const unsigned char *)from)[size];
}

INLINE bool same_bytes(const void *first, const void *second, size_t size)
{
    while (size--)
        // NOLINTNEXTLINE(clang-analyzer-core.Undefined*): it loses count of copied bytes
        if (((const unsigned char *)first)[size] != ((const unsigned char *)second)[size])
            return false;
    return true;
}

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

#define DECLARE(N) typedef uint##N __attribute__((aligned(1), may_alias)) unaligned##N;
EACH_WIDTH(DECLARE)
#undef DECLARE

/* `buffer` has any alignment. */
INLINE wide_int read_value(size_t width, const void *buffer)
{
#define CASE(N) \
    if (SYSTEM_IS_HOSTED && width == (N)) \
        return *(const unaligned##N *)buffer;
    EACH_WIDTH(CASE)
#undef CASE
    if (is_aligned(buffer, width))
        return read_aligned(width, buffer);
    union cell cell;
    copy_bytes(&cell, buffer, width);
    return read_aligned(width, &cell);
}

INLINE void write_value(size_t width, void *buffer, wide_int value)
{
#define CASE(N) \
    if (SYSTEM_IS_HOSTED && width == (N)) { \
        *(unaligned##N *)buffer = (uint##N)value; \
        return; \
    }
    EACH_WIDTH(CASE)
#undef CASE
    union cell cell;
    write_aligned(width, &cell, value);
    copy_bytes(buffer, &cell, width);
}

enum { IS_LITTLE_ENDIAN = __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__ };

/* Sixteen bytes go in halves, since on a rare path the compiler would call its own library. */
INLINE wide_int shift_in(size_t width, wide_int value, unsigned bits, bool up)
{
    enum { HALF = 4 * sizeof(wide_int) };
    uint64_t low = (uint64_t)value;
    if (width <= 8)
        return up ? low << bits : low >> bits;
    uint64_t high = (uint64_t)(value >> HALF);
    if (bits >= HALF)
        return up ? (wide_int)(low << (bits - HALF)) << HALF : high >> (bits - HALF);
    /* Two steps, since one of 64 bits is undefined. */
    if (up)
        return (wide_int)(high << bits | low >> 1 >> (HALF - 1 - bits)) << HALF | low << bits;
    return (wide_int)(high >> bits) << HALF | low >> bits | high << 1 << (HALF - 1 - bits);
}

/*
 * These two take `size` bytes, fewer than `block`, as an integer in the CPU's byte order. Two
 * overlapping moves cover each range of sizes, and the value never waits on a copy in memory.
 */
INLINE wide_int read_odd_size(size_t size, size_t block, const void *buffer)
{
    const unsigned char *first = buffer;
#define BOTH_ENDS(N) \
    if (block > (N) && LIKELY(size >= (N))) { \
        const unsigned char *last = first + size - (N); \
        wide_int high = read_value(N, IS_LITTLE_ENDIAN ? last : first); \
        return shift_in(2 * (size_t)(N), high, 8 * ((size - (N)) % (N)), true) | \
               read_value(N, IS_LITTLE_ENDIAN ? first : last); \
    }
    BOTH_ENDS(8)
    BOTH_ENDS(4)
    BOTH_ENDS(2)
#undef BOTH_ENDS
    return *first;
}

INLINE void write_odd_size(size_t size, size_t block, void *buffer, wide_int value)
{
    unsigned char *first = buffer;
#define BOTH_ENDS(N) \
    if (block > (N) && LIKELY(size >= (N))) { \
        unsigned char *last = first + size - (N); \
        write_value(N, IS_LITTLE_ENDIAN ? first : last, value); \
        write_value(N, IS_LITTLE_ENDIAN ? last : first, \
                    shift_in(2 * (size_t)(N), value, 8 * ((size - (N)) % (N)), false)); \
        return; \
    }
    BOTH_ENDS(8)
    BOTH_ENDS(4)
    BOTH_ENDS(2)
#undef BOTH_ENDS
    *first = (unsigned char)value;
}

#endif
