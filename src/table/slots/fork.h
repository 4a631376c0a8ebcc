/* Keeping objects whole across fork. */
#ifndef ATOMRT_TABLE_SLOTS_FORK_H
#define ATOMRT_TABLE_SLOTS_FORK_H

#include "table/slots/slot.h"

extern HIDDEN uint32_t atomrt_forks_under_way;

/* Relaxed: a child has it set from before its birth, and in the parent either answer will do. */
INLINE bool fork_is_under_way(void)
{
    return word_load(&atomrt_forks_under_way, ORDER_RELAXED) != 0;
}

/* Must precede a slot's first use, so that a child need look at no other slots. */
HIDDEN void atomrt_enrol_for_fork(struct slot *slot);

/* Frees the slots of the threads that the child lacks. It may run any number of times. */
HIDDEN void atomrt_after_fork_in_child(void);

/*
 * Registers handlers that also mark the start and the end of each fork. Only for a copy that stays
 * loaded: the parent runs them while another thread may be in dlclose.
 */
HIDDEN void atomrt_watch_forks(void);

/* For code that runs in the child before our handler. Returns whether this is such a child. */
HIDDEN bool atomrt_recover_if_forked(void);

#endif
