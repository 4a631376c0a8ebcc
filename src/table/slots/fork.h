/* Keeping objects whole across fork, and freeing the slots of the threads that a child lacks. */
#ifndef ATOMRT_TABLE_SLOTS_FORK_H
#define ATOMRT_TABLE_SLOTS_FORK_H

#include "table/slots/slot.h"

#if SYSTEM_FORKS

/* Must precede a slot's first use, so that a child need not touch the unused slots' pages. */
HIDDEN void atomrt_enrol_for_fork(struct slot *slot);

/* Recovers: frees the slots of the threads that the child lacks. It may run any number of times. */
HIDDEN void atomrt_after_fork_in_child(void);

/*
 * Registers that handler, and two that keep the gate closed during each fork. Only for an instance
 * that stays loaded: the parent runs those two while another thread may be in dlclose.
 */
HIDDEN void atomrt_hook_forks(void);

/* Recovers if this is a child whose handler has not run yet, and otherwise does nothing. */
HIDDEN void atomrt_recover_if_forked(void);

#else

#define atomrt_enrol_for_fork(slot) (void)(slot)
#define atomrt_after_fork_in_child NULL
#define atomrt_hook_forks() (void)0
#define atomrt_recover_if_forked() (void)0

#endif

#endif
