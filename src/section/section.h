/* Without an operating system, a critical section stands in for the table. */
#ifndef ATOMRT_SECTION_SECTION_H
#define ATOMRT_SECTION_SECTION_H

#include "base/bytes.h"
#include "base/calls.h"
#include "section/pair.h"

/* On a rare path, firmware would rather have less code than decode a cheaper order. */
#define RARE_ORDER(order) (CHOSEN_SECTION ? ORDER_SEQ_CST : (order))

/* A word is the most that one access moves. On AVR that is a byte, though a pointer has two. */
enum { SECTION_WORD = __alignof__(uintptr_t) };

HIDDEN load_function atomrt_section_load;
HIDDEN store_function atomrt_section_store;
HIDDEN exchange_function atomrt_section_exchange;
HIDDEN compare_exchange_function atomrt_section_compare_exchange;

#ifdef PORT_HAS_SECTION

/* The port has locks of its own, and section/turns.c stands in for section/section.c. */
HIDDEN wide_int atomrt_section_update(enum operation operation, size_t width, void *object,
                                      wide_int operand, enum order order);
#define section_update atomrt_section_update

#else

/* The two ends of an update: one enters and reads the object, the other writes it and leaves. */
HIDDEN uintptr_t atomrt_section_open(size_t size, void *object, void *old);
HIDDEN void atomrt_section_close(size_t size, void *object, const void *desired, uintptr_t state);

/* Inline, so that firmware links the arithmetic of only the operations it calls. */
INLINE wide_int section_update(enum operation operation, size_t width, void *object,
                               wide_int operand, enum order order)
{
    (void)order;
    union cell cell;
    uintptr_t state = atomrt_section_open(width, object, &cell);
    wide_int old = read_aligned(width, &cell);
    write_aligned(width, &cell, apply(operation, width, old, operand));
    atomrt_section_close(width, object, &cell, state);
    return old;
}

#endif

#endif
