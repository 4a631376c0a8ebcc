/* Without an operating system, a critical section stands in for the table. */
#ifndef ATOMRT_SECTION_SECTION_H
#define ATOMRT_SECTION_SECTION_H

#include "arch/cpu.h"
#include "base/bytes.h"
#include "base/calls.h"

/* A port may bring locks of its own. The default is one section for all, and always seq_cst. */
#ifndef PORT_HAS_SECTION
HIDDEN uintptr_t atomrt_section_enter(void);
HIDDEN void atomrt_section_leave(uintptr_t state);
#define port_enter_section(object, order) ((void)(order), atomrt_section_enter())
#define port_leave_section atomrt_section_leave
#endif

HIDDEN load_function atomrt_section_load;
HIDDEN store_function atomrt_section_store;
HIDDEN exchange_function atomrt_section_exchange;
HIDDEN compare_exchange_function atomrt_section_compare_exchange;

/* Copies to or from an object inside its section. */
HIDDEN void atomrt_section_copy(size_t size, void *to, const void *from);

/* Inline, so that firmware links the arithmetic of only the operations it calls. */
INLINE wide_int section_update(enum operation operation, size_t width, void *object,
                               wide_int operand, enum order order)
{
    union cell old;
    union cell desired;
    uintptr_t state = port_enter_section(object, order);
    atomrt_section_copy(width, &old, object);
    write_aligned(width, &desired, apply(operation, width, read_aligned(width, &old), operand));
    atomrt_section_copy(width, object, &desired);
    port_leave_section(state);
    return read_aligned(width, &old);
}

#endif
