/* Objects that are reached through the aligned block around them. */
#ifndef ATOMRT_CORE_WIDENED_H
#define ATOMRT_CORE_WIDENED_H

#include "arch/cpu.h"

#include "base/calls.h"
#include "base/derive.h"
#include "core/mechanism.h"

/* Gives the compiler the width as a constant, and drops the widths the port cannot have. */
#define IF_WIDTH_IN(set, width, N, ...) \
    if ((port_widths().set & (N)) && (width) == (N)) { \
        __VA_ARGS__; \
    }

enum { PAIR_BLOCK = 16 };

INLINE struct part part_of(size_t width, size_t size, const void *object)
{
    /* Lets the compiler drop the copies that only a larger object would need. */
    if (size >= width || size == 0)
        __builtin_unreachable();
    return (struct part){width, (uintptr_t)object & (width - 1), size};
}

/* Together, so that they take one register and callers need no frame. */
struct manner {
    enum order order;
    bool has_just_lost;
};

/* Any widened access, with retries. Loads if there is nothing to write. Returns whether it wrote.
 */
HIDDEN int atomrt_access_part(size_t size, void *object, const void *desired, void *old,
                              void *expected, struct manner manner);

/* The block is the narrowest, so in a pair the object lies across the middle. */
#ifndef PORT_HAS_PAIR_PARTS
#define port_load_pair_part(size, object, ...) \
    widened_load(part_of(PAIR_BLOCK, size, object), object, __VA_ARGS__)
#define port_try_pair_part(size, object, ...) \
    try_widened_write(part_of(PAIR_BLOCK, size, object), object, __VA_ARGS__)
#endif

INLINE void load_in_block(size_t width, size_t size, void *object, void *result, enum order order)
{
    if (width == PAIR_BLOCK)
        port_load_pair_part(size, object, result, order);
    else
        widened_load(part_of(width, size, object), object, result, order);
}

INLINE enum outcome try_in_block(size_t width, size_t size, void *object, const void *expected,
                                 const void *desired, void *old, enum order order)
{
    if (width == PAIR_BLOCK)
        return port_try_pair_part(size, object, expected, desired, old, order);
    return try_widened_write(part_of(width, size, object), object, expected, desired, old, order);
}

/* The first attempt in line. Returns whether it wrote. */
INLINE int write_in_block(size_t width, size_t size, void *object, void *expected,
                          const void *desired, void *old, enum order asked)
{
    enum order order = (enum order)UPDATE_MODEL(asked);
    enum outcome outcome = try_in_block(width, size, object, expected, desired, old, order);
    if (LIKELY(outcome != OUTCOME_LOST))
        return outcome;
    return atomrt_access_part(size, object, desired, old, expected, (struct manner){order, true});
}

/* The same for 16 bytes, which need more registers than their callers should have to save. */
HIDDEN store_function atomrt_store_in_pair;
HIDDEN exchange_function atomrt_exchange_in_pair __attribute__((nonnull));
HIDDEN compare_exchange_function atomrt_compare_exchange_in_pair __attribute__((nonnull));

#endif
