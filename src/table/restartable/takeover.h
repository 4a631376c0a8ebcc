/*
 * Getting a slot: by waiting as for a mutex, and by taking it over when that wait would not end.
 *
 * The process's patience is how long a waiter sleeps behind a stopped owner before it takes over.
 * It starts at one second, and is 0 once the process is prepared.
 */
#ifndef ATOMRT_TABLE_RESTARTABLE_TAKEOVER_H
#define ATOMRT_TABLE_RESTARTABLE_TAKEOVER_H

#include "table/slots/waiter.h"

INLINE bool names_this_thread(const struct slot *slot)
{
    /* Relaxed: a thread always sees its own stores, and no other puts our ID into a free slot. */
    return (word_load(&slot->owner, ORDER_RELAXED) & ~(uintptr_t)OWNER_EVICTED) == port_thread_id();
}

INLINE bool has_bare_tasks(void)
{
    return read_gate(ORDER_RELAXED).has_bare_tasks;
}

/* Ends the process's patience. Returns whether no operation will wait for a stopped thread. */
HIDDEN bool atomrt_prepare_takeovers(void);

/* Backs off, or returns false at once if the owner seems to have stopped. */
HIDDEN bool atomrt_wait_for_owner(struct slot *slot, struct waiter *waiter);

/* The same, for a caller that can use only a free slot. False once that is not worth it. */
HIDDEN bool atomrt_keep_trying(struct slot *slot, struct waiter *waiter);

/* STUCK: the owner has stopped, and may not be taken over, or not yet. */
enum taking { SLOT_TAKEN, SLOT_BUSY, SLOT_STUCK };

/*
 * One attempt to become the owner, with these flags. On success no other thread is in a
 * restartable sequence for the slot, and the caller sees all that they wrote. `has_stopped` is what
 * atomrt_wait_for_owner found.
 */
HIDDEN enum taking atomrt_try_to_take(struct slot *slot, struct waiter *waiter, uintptr_t flags,
                                      bool has_stopped);

#endif
