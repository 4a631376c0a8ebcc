/* Keeping objects whole across fork. */
#ifndef ATOMRT_TABLE_SLOTS_FORK_H
#define ATOMRT_TABLE_SLOTS_FORK_H

#include "table/slots/slot.h"

/* The restartable table adds this to the claimable owner for good, to slow every write. */
enum { HAS_BARE_TASKS = 1 << 30 };

#if SYSTEM_FORKS

/*
 * The owner that an uncontended claim expects. Each fork under way adds a step, which makes it one
 * that no slot has: a child takes no slot until it has recovered, or it could not tell live owners
 * from dead ones.
 */
extern HIDDEN uint32_t atomrt_claimable_owner;
enum { FORK_STEP = 4 };

/* Relaxed: a child has it raised from before its birth, and in the parent either answer will do. */
INLINE uintptr_t claimable_owner(void)
{
    return word_load(&atomrt_claimable_owner, ORDER_RELAXED);
}

/* Must precede a slot's first use, so that a child need look at no other slots. */
HIDDEN void atomrt_enrol_for_fork(struct slot *slot);

/* Frees the slots of the threads that the child lacks. It may run any number of times. */
HIDDEN void atomrt_after_fork_in_child(void);

/*
 * Registers handlers that also mark the start and the end of each fork. Only for an instance that
 * stays loaded: the parent runs them while another thread may be in dlclose.
 */
HIDDEN void atomrt_hook_forks(void);

/* For code that runs in the child before our handler. Elsewhere it does nothing. */
HIDDEN void atomrt_recover_if_forked(void);

#else

#define claimable_owner() OWNER_FREE
#define atomrt_enrol_for_fork(slot) (void)(slot)
#define atomrt_after_fork_in_child NULL
#define atomrt_hook_forks() (void)0
#define atomrt_recover_if_forked() (void)0

#endif

#endif
