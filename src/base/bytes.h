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

enum { IS_LITTLE_ENDIAN = __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__ };

/*
 * These two take `size` bytes, fewer than `block`, as an integer in the CPU's byte order. Two
 * overlapping moves cover each range of sizes, and the value never waits on a copy in memory.
 */
INLINE wide_int read_odd_size(size_t size, size_t block, const void *buffer)
{
    const unsigned char *first = buffer;
#define BOTH_ENDS(N, type) \
    if (block > (N) && LIKELY(size >= (N))) { \
        const unsigned char *last = first + size - (N); \
        type high = (type)read_value(N, IS_LITTLE_ENDIAN ? last : first); \
        return high << 8 * ((size - (N)) % (N)) | read_value(N, IS_LITTLE_ENDIAN ? first : last); \
    }
    BOTH_ENDS(8, wide_int)
    BOTH_ENDS(4, uint64_t)
    BOTH_ENDS(2, uint32_t)
#undef BOTH_ENDS
    return *first;
}

INLINE void write_odd_size(size_t size, size_t block, void *buffer, wide_int value)
{
    unsigned char *first = buffer;
#define BOTH_ENDS(N, type) \
    if (block > (N) && LIKELY(size >= (N))) { \
        unsigned char *last = first + size - (N); \
        write_value(N, IS_LITTLE_ENDIAN ? first : last, value); \
        write_value(N, IS_LITTLE_ENDIAN ? last : first, (type)value >> 8 * ((size - (N)) % (N))); \
        return; \
    }
    BOTH_ENDS(8, wide_int)
    BOTH_ENDS(4, uint64_t)
    BOTH_ENDS(2, uint32_t)
#undef BOTH_ENDS
    *first = (unsigned char)value;
}

#endif
