/*
 * The short section, for an aligned integer. Interrupts are masked only for its loads, its
 * arithmetic and its stores. Everything else takes the long one, in section.h.
 */
#ifndef ATOMRT_SECTION_INTEGERS_H
#define ATOMRT_SECTION_INTEGERS_H

#include "section/section.h"

#if SECTION_IS(mask) && !CHECKS_MASKING
/* The default pair is done inline, unless firmware has replaced it. */
#define HAS_SHORT_SECTION (!MASK_IS_REPLACEABLE || atomrt_enter_critical == atomrt_enter_by_mask)

/*
 * There is no lock to order, so the fences, which DMA may rely on, are outside the mask. One access
 * cannot be interrupted, and needs none.
 */
INLINE uintptr_t enter_short_section(bool is_one_access)
{
    port_fence(ORDER_SEQ_CST);
    return is_one_access ? 0 : port_mask_interrupts();
}

INLINE void leave_short_section(bool is_one_access, uintptr_t state)
{
    if (!is_one_access)
        port_restore_interrupts(state);
    port_fence(ORDER_SEQ_CST);
}
#else
#define HAS_SHORT_SECTION (CHOSEN_SECTION != 0)
#define enter_short_section(is_one_access) enter_by_pair()
#define leave_short_section(is_one_access, state) leave_by_pair(state)
#endif

INLINE bool fits_short_section(size_t width, const void *object)
{
    /* On an 8- or 16-bit core, integers need less alignment than their width. */
    size_t alignment = width < __alignof__(wide_int) ? width : __alignof__(wide_int);
    return LIKELY(is_aligned(object, alignment) && HAS_SHORT_SECTION);
}

/* Up to a word, each is one access, as in section.c. The section gives the order. */
INLINE wide_int read_in_section(size_t width, void *object)
{
    return width <= SECTION_WORD ? port_load(width, object, ORDER_RELAXED)
                                 : read_aligned(width, object);
}

INLINE void write_in_section(size_t width, void *object, wide_int value)
{
    if (width <= SECTION_WORD)
        port_store(width, object, value, ORDER_RELAXED);
    else
        write_aligned(width, object, value);
}

INLINE wide_int short_load(size_t width, void *object)
{
    uintptr_t state = enter_short_section(width <= SECTION_WORD);
    wide_int value = read_in_section(width, object);
    leave_short_section(width <= SECTION_WORD, state);
    return value;
}

INLINE void short_store(size_t width, void *object, wide_int desired)
{
    uintptr_t state = enter_short_section(width <= SECTION_WORD);
    write_in_section(width, object, desired);
    leave_short_section(width <= SECTION_WORD, state);
}

/* Returns the old value. */
INLINE wide_int short_update(enum operation operation, size_t width, void *object, wide_int operand)
{
    uintptr_t state = enter_short_section(false);
    wide_int old = read_in_section(width, object);
    write_in_section(width, object, apply(operation, width, old, operand));
    leave_short_section(false, state);
    return old;
}

INLINE bool short_compare_exchange(size_t width, void *object, void *expected, wide_int desired)
{
    wide_int wanted = read_aligned(width, expected);
    uintptr_t state = enter_short_section(false);
    wide_int seen = read_in_section(width, object);
    if (seen == wanted) {
        write_in_section(width, object, desired);
        leave_short_section(false, state);
        return true;
    }
    leave_short_section(false, state);
    write_aligned(width, expected, seen);
    return false;
}

#endif
