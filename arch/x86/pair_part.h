/*
 * An object that lies across the middle of an aligned 16 bytes, where CPU_VECTOR is set. Its first
 * 8 bytes shift into the low half and its last 8 into the high one, whatever the size and offset.
 * Compilers need twice the instructions for this, most of them to save registers.
 */
#ifndef ATOMRT_ARCH_X86_PAIR_PART_H
#define ATOMRT_ARCH_X86_PAIR_PART_H

#include "base/part.h"

#define PORT_HAS_PAIR_PARTS

/* They overlap. A shorter value is at the start of one and at the end of the other. */
struct ends {
    uint64_t first, last;
};

INLINE struct ends read_ends(size_t size, const unsigned char *buffer)
{
    if (LIKELY(size >= 8))
        return (struct ends){(uint64_t)read_value(8, buffer),
                             (uint64_t)read_value(8, buffer + size - 8)};
    uint64_t value = (uint64_t)read_odd_size(size, 8, buffer);
    return (struct ends){value, value << (0 - 8 * size) % 64};
}

/* Through memory, where any offset costs the same. */
INLINE void copy_from_block(size_t size, const void *object, const union cell *block,
                            unsigned char *result)
{
    const unsigned char *start = block->bytes + (uintptr_t)object % 16;
    /* The start last, so that a caller who reads a word and then the rest finds each in one store.
     */
#define BOTH_ENDS(N) \
    write_value(N, result + size - (N), read_value(N, start + size - (N))), \
        write_value(N, result, read_value(N, start))
    if (LIKELY(size >= 8))
        BOTH_ENDS(8);
    else if (size >= 4)
        BOTH_ENDS(4);
    else
        BOTH_ENDS(2);
#undef BOTH_ENDS
}

INLINE uint16 *block_of(void *object)
{
    return (uint16 *)((unsigned char *)object - (uintptr_t)object % 16);
}

/* Stored as one vector, so that any part can be read back without a stall. */
INLINE void load_block(void *object, union cell *copy)
{
    pair_vector value;
    __asm__ volatile("movdqa %1, %0" : "=x"(value) : "m"(*block_of(object)) : "memory");
    *(pair_vector *)copy = value;
}

INLINE void port_load_pair_part(size_t size, void *object, void *result, enum order order)
{
    union cell block;
    (void)order;
    load_block(object, &block);
    copy_from_block(size, object, &block, result);
}

/* Shifts count modulo 64, so an address serves as well as its offset. */
// clang-format off
#define COUNT_BITS_BEFORE "lea (, %[object], 8), %%ecx\n\t"
#define COUNT_BITS_AFTER "lea (%[object], %[size]), %%ecx\n\timul $-8, %%ecx, %%ecx\n\t"

/* Shifts one end of the value into its place, and fills up with the neighbours from the guess. */
#define MERGE(shift, end, guess) \
    shift " %%cl, " end "\n\t" \
    "mov $-1, %[scratch]\n\t" \
    shift " %%cl, %[scratch]\n\t" \
    "not %[scratch]\n\t" \
    "and " guess ", %[scratch]\n\t" \
    "or %[scratch], " end "\n\t"

/* Leaves zero in `end` if it matches the guess. */
#define DIFFER(shift, shift_back, end, guess) \
    shift " %%cl, " end "\n\t" \
    "xor " guess ", " end "\n\t" \
    shift_back " %%cl, " end "\n\t"

#define COMPARE_ENDS \
    COUNT_BITS_BEFORE DIFFER("shl", "shr", "%[first]", "%[low]") \
    COUNT_BITS_AFTER DIFFER("shr", "shl", "%[last]", "%[high]")

#define MERGE_ENDS \
    COUNT_BITS_BEFORE MERGE("shl", "%[first]", "%[low]") \
    COUNT_BITS_AFTER MERGE("shr", "%[last]", "%[high]") \
    "mov %[last], %%rcx\n\t"
// clang-format on

INLINE bool part_matches(size_t size, const void *object, struct ends value, uint64_t low,
                         uint64_t high)
{
    __asm__(COMPARE_ENDS
            : [first] "+&r"(value.first), [last] "+&r"(value.last)
            : [object] "r"(object), [size] "r"(size), [low] "a"(low), [high] "d"(high)
            : "rcx", "cc");
    return (value.first | value.last) == 0;
}

/* As try_widened_write. */
INLINE enum outcome port_try_pair_part(size_t size, void *object, const void *expected,
                                       const void *desired, void *old, enum order order)
{
    wide_int guess = pair_guess(block_of(object));
    uint64_t low = (uint64_t)guess;
    uint64_t high = (uint64_t)(guess >> 64);
    (void)order;
    union cell before;
    if (expected && UNLIKELY(!part_matches(size, object, read_ends(size, expected), low, high))) {
        /* The guess may be torn. */
        load_block(object, &before);
        if (part_matches(size, object, read_ends(size, expected),
                         (uint64_t)read_aligned(8, before.bytes),
                         (uint64_t)read_aligned(8, before.bytes + 8)))
            return OUTCOME_LOST;
        copy_from_block(size, object, &before, old);
        return OUTCOME_MISMATCH;
    }

    /* Stored before the locked instruction, since a read across two fresh stores would stall. */
    if (old && !expected) {
        write_once(8, before.bytes, low);
        write_once(8, before.bytes + 8, high);
    }
    struct ends next = read_ends(size, desired);
    uint64_t scratch;
    bool written;
    __asm__ volatile(MERGE_ENDS "lock cmpxchg16b (%[block])"
                     : "=@ccz"(written), [first] "+&b"(next.first), [last] "+&r"(next.last),
                       [low] "+&a"(low), [high] "+&d"(high), [scratch] "=&r"(scratch)
                     : [object] "r"(object), [size] "r"(size), [block] "r"(block_of(object))
                     : "rcx", "memory");
    if (LIKELY(written) && old && !expected)
        copy_from_block(size, object, &before, old);
    return LIKELY(written) ? OUTCOME_WRITTEN : OUTCOME_LOST;
}

#endif
