/* Getting a slot: by waiting while its owner moves, and by taking it over once it stops. */
#ifndef ATOMRT_TABLE_RESTARTABLE_TAKEOVER_H
#define ATOMRT_TABLE_RESTARTABLE_TAKEOVER_H

#include "table/slots/fork.h"

INLINE bool names_this_thread(const struct slot *slot)
{
    /* Relaxed: no other thread can put its own name there. */
    return (word_load(&slot->owner, ORDER_RELAXED) & ~(uintptr_t)OWNER_EVICTED) == port_thread_id();
}

INLINE bool has_bare_tasks(void)
{
    return claimable_owner() & HAS_BARE_TASKS;
}

/* One thread's progress through a wait. Starts as all zeros. */
struct watch {
    uintptr_t thread, sequence, progress; /* as last seen */
    unsigned still;                       /* pauses since any of them changed */
    unsigned waited;
    unsigned naps;
    bool is_eager;    /* a long load, which loses more by idling than the owner by its looks */
    bool has_claimed; /* if the slot names this thread, it is for this very operation */
};

/* Pauses before the next attempt, or returns false at once if the owner seems to have stopped. */
HIDDEN bool atomrt_watch_owner(struct slot *slot, struct watch *watch);

/* The same before any attempt that needs a free slot. False once that is not worth waiting for. */
HIDDEN bool atomrt_keep_trying(struct slot *slot, struct watch *watch);

/* For when nothing but another thread's next move can help. */
HIDDEN void atomrt_nap(struct watch *watch);

/* Withdraws a starving thread's request for a standoff. */
HIDDEN void atomrt_end_watch(struct slot *slot, const struct watch *watch);

/* Keeps away for a few microseconds, so that a starving thread finds the slot free. */
HIDDEN COLD void atomrt_stand_off_briefly(struct slot *slot);

/* STUCK: the owner has stopped, and is pinned or cannot be fenced. */
enum taking { SLOT_TAKEN, SLOT_BUSY, SLOT_STUCK };

/*
 * One attempt to become the owner, with these flags. On success no other thread is in a sequence
 * for the slot, and the caller sees all that they wrote.
 */
HIDDEN enum taking atomrt_try_to_take(struct slot *slot, const struct watch *watch, uintptr_t flags,
                                      bool has_stopped);

#endif
