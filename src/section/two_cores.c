/*
 * Any two cores, by Peterson's lock, which needs only loads, stores and fences. Masking first
 * leaves one contender on each core. The lock is fair, so a core waits for at most one section.
 */
#include "section/pair.h"

#if SECTION_IS(two_cores)
/* Each core's number indexes its flag, which says that it wants or holds the lock. */
enum { LATECOMER = 2 };

__attribute__((weak)) EXPORT volatile uint32_t atomrt_core_lock[3];

EXPORT uintptr_t atomrt_enter_critical(void)
{
    uintptr_t state = mask_and_check();
    unsigned core = atomrt_core_number();
    if (core > 1)
        atomrt_cannot_mask();
    atomrt_core_lock[core] = true;
    /* A core that overwrites the latecomer must then see this flag. */
    port_fence(ORDER_SEQ_CST);
    atomrt_core_lock[LATECOMER] = core;
    /* The loads must not pass those stores, or each core could find the other's flag clear. */
    port_fence(ORDER_SEQ_CST);
    while (atomrt_core_lock[core ^ 1] && atomrt_core_lock[LATECOMER] == core)
        continue;
    return state;
}

/* leave_by_pair has fenced, as enter_by_pair does after the wait. */
EXPORT void atomrt_leave_critical(uintptr_t state)
{
    atomrt_core_lock[atomrt_core_number()] = false;
    port_restore_interrupts(state);
}
#endif
