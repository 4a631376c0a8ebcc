/* The pair of atomrt/critical.h: how the library calls it, and what its own pairs share. */
#ifndef ATOMRT_SECTION_PAIR_H
#define ATOMRT_SECTION_PAIR_H

#include "atomrt/critical.h"
#include "section/choice.h"

#ifdef ATOMRT_CHECK_MASKING
#define CHECKS_MASKING 1
#else
#define CHECKS_MASKING 0
#endif

/* In one unit the calls come before the default pair, which they must not take for final. */
#if MASK_IS_REPLACEABLE && defined(ATOMRT_IN_ONE_UNIT)
#pragma weak atomrt_enter_critical
#pragma weak atomrt_leave_critical
#endif

/* The default pair's entry, under a name that firmware does not replace. */
HIDDEN uintptr_t atomrt_enter_by_mask(void);
#if MASK_IS_REPLACEABLE
/* So that naming it does not take that pair from the archive ahead of the firmware's own. */
#pragma weak atomrt_enter_by_mask
#elif SECTION_IS(mask)
/* Here it must be taken, so that another pair clashes with it instead of being ignored. */
__asm__(".globl atomrt_enter_by_mask");
#endif

/* Stops unless the section was in the other state. */
HIDDEN void atomrt_check_section(bool is_entered);

/* The fences order the section against inline atomics, and serve a lock that has none itself. */
INLINE uintptr_t enter_by_pair(void)
{
    uintptr_t state = atomrt_enter_critical();
    port_fence(ORDER_SEQ_CST);
    if (CHECKS_MASKING)
        atomrt_check_section(true);
    return state;
}

INLINE void leave_by_pair(uintptr_t state)
{
    if (CHECKS_MASKING)
        atomrt_check_section(false);
    port_fence(ORDER_SEQ_CST);
    atomrt_leave_critical(state);
}

#ifdef PORT_MASKS_INTERRUPTS
INLINE uintptr_t mask_and_check(void)
{
    uintptr_t state = port_mask_interrupts();
    if (CHECKS_MASKING && !port_masking_took_effect())
        atomrt_cannot_mask();
    return state;
}
#endif

#endif
