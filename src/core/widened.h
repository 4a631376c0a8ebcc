/* Objects that are reached through the aligned block around them. */
#ifndef ATOMRT_CORE_WIDENED_H
#define ATOMRT_CORE_WIDENED_H

#include "arch/cpu.h"

#include "base/calls.h"
#include "base/derive.h"
#include "core/mechanism.h"

/* A block is a word, of 4 or 8 bytes, or a pair of words. Each kind has one routine a call. */
enum { WORD_BLOCK = 8, PAIR_BLOCK = 16 };

/* Structs, whose sizes no integer has. A write makes one attempt before atomrt_access_part. */
#define DECLARE(block) \
    HIDDEN store_function atomrt_store_in_##block; \
    HIDDEN exchange_function atomrt_exchange_in_##block __attribute__((nonnull)); \
    HIDDEN compare_exchange_function atomrt_compare_exchange_in_##block __attribute__((nonnull));
DECLARE(word)
DECLARE(pair)
#undef DECLARE
HIDDEN load_function atomrt_load_in_word;

/* Together, so that they take one register and callers need no frame. */
struct manner {
    enum order order;
    bool has_just_lost;
};

/*
 * Any widened access, with retries. Writes `desired`, if given, unless `expected` is given and
 * differs, and returns whether it did. `old`, if given, receives the previous bytes.
 */
HIDDEN int atomrt_access_part(size_t size, void *object, const void *desired, void *old,
                              const void *expected, struct manner manner);

INLINE struct part part_of(size_t widest, size_t size, const void *object)
{
    size_t width = widest == WORD_BLOCK && fits_in_block(size, (uintptr_t)object, 4) ? 4 : widest;
    /* Lets the compiler drop the copies that only another size would need. */
    if (size >= widest || size < 3 || widest > sizeof(wide_int))
        __builtin_unreachable();
    return (struct part){width, (uintptr_t)object & (width - 1), size};
}

/* The block is the narrowest, so in a pair the object lies across the middle. */
#ifndef PORT_HAS_PAIR_PARTS
#define port_load_pair_part(size, object, ...) \
    widened_load(part_of(PAIR_BLOCK, size, object), object, __VA_ARGS__)
#define port_try_pair_part(size, object, ...) \
    try_widened_write(part_of(PAIR_BLOCK, size, object), object, __VA_ARGS__)
#endif

#endif
