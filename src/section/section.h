/* Without an operating system, a critical section stands in for the table. */
#ifndef ATOMRT_SECTION_SECTION_H
#define ATOMRT_SECTION_SECTION_H

#include "base/bytes.h"
#include "base/calls.h"
#include "section/pair.h"

/* A port may bring locks of its own. The default is one section for all, and always seq_cst. */
#ifndef PORT_HAS_SECTION
#define port_enter_section(object, order) ((void)(order), enter_by_pair())
#define port_leave_section leave_by_pair
#endif

/* On a rare path, firmware would rather have less code than decode a cheaper order. */
#define RARE_ORDER(order) (CHOSEN_SECTION ? ORDER_SEQ_CST : (order))

/* A word is the most that one access moves. On AVR that is a byte, though a pointer has two. */
enum { SECTION_WORD = __alignof__(uintptr_t) };

HIDDEN load_function atomrt_section_load;
HIDDEN store_function atomrt_section_store;
HIDDEN exchange_function atomrt_section_exchange;
HIDDEN compare_exchange_function atomrt_section_compare_exchange;

/* The two ends of an update: one enters and reads the object, the other writes it and leaves. */
HIDDEN uintptr_t atomrt_section_open(size_t size, void *object, void *old, enum order order);
HIDDEN void atomrt_section_close(size_t size, void *object, const void *desired, uintptr_t state);

/* Inline, so that firmware links the arithmetic of only the operations it calls. */
INLINE wide_int section_update(enum operation operation, size_t width, void *object,
                               wide_int operand, enum order order)
{
    union cell cell;
    uintptr_t state = atomrt_section_open(width, object, &cell, RARE_ORDER(order));
    wide_int old = read_aligned(width, &cell);
    write_aligned(width, &cell, apply(operation, width, old, operand));
    atomrt_section_close(width, object, &cell, state);
    return old;
}

#endif
