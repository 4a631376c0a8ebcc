/* Keeping objects whole across fork. */
#ifndef ATOMRT_LOCK_FORK_H
#define ATOMRT_LOCK_FORK_H

#include "lock/slot.h"

/* How many fork handlers have closed the gate. */
extern HIDDEN uint32_t atomrt_forks_under_way;

/*
 * Relaxed: the caller has fenced after taking its slot, as the forking thread does after closing.
 */
INLINE bool fork_is_under_way(void)
{
    return word_load(&atomrt_forks_under_way, ORDER_RELAXED) != 0;
}

/* Must precede a slot's first use, so that fork need look at no other slots. */
HIDDEN void atomrt_enrol_for_fork(struct slot *slot);

/* Whether the calling thread should hold its write back. */
HIDDEN bool atomrt_fork_wants_quiet(void);

/* Returns false when the fork is taking so long that it may be waiting for the caller. */
HIDDEN bool atomrt_wait_for_fork(void);

/* For handlers that run in the child before ours. Returns whether this is such a child. */
HIDDEN bool atomrt_recover_if_forked(void);

HIDDEN void atomrt_before_fork(void);
HIDDEN void atomrt_after_fork_in_parent(void);
HIDDEN void atomrt_after_fork_in_child(void);

#endif
