/* Without an operating system, a critical section stands in for the table. */
#ifndef ATOMRT_LOCK_SECTION_H
#define ATOMRT_LOCK_SECTION_H

#include "core/bytes.h"
#include "core/cpu.h"

/* Everything between these two is seq_cst. */
HIDDEN uintptr_t atomrt_section_enter(void *object);
HIDDEN void atomrt_section_leave(void *object, uintptr_t state);

/* Copies to or from an object inside its section. */
HIDDEN void atomrt_section_copy(size_t size, void *to, const void *from);

/* Inline, so that firmware links the arithmetic of only the operations it calls. */
INLINE wide_int section_update(enum operation operation, size_t width, void *object,
                               wide_int operand)
{
    union cell old;
    union cell desired;
    uintptr_t state = atomrt_section_enter(object);
    atomrt_section_copy(width, &old, object);
    write_aligned(width, &desired, apply(operation, width, read_aligned(width, &old), operand));
    atomrt_section_copy(width, object, &desired);
    atomrt_section_leave(object, state);
    return read_aligned(width, &old);
}

#endif
