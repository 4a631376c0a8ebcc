/* Waiting for a slot, and giving it back to those who wait. */
#ifndef ATOMRT_TABLE_PORTABLE_WAITING_H
#define ATOMRT_TABLE_PORTABLE_WAITING_H

#include "table/slots/owner.h"

/* The rare thread that needs an owner's trailing fence then forces it from outside. */
enum { OWNER_SKIPS_FENCE = PORT_TOTAL_STORE_ORDER && SYSTEM_FENCES_THREADS };

HIDDEN void atomrt_take_slot(struct slot *slot);
HIDDEN void atomrt_attend_to_waiters(struct slot *slot);

/* Returns whether the caller must go on to atomrt_attend_to_waiters. */
INLINE bool give_up_slot(struct slot *slot)
{
    /* Release: the next owner sees the object and the sequence. */
    word_store(&slot->owner, OWNER_FREE, ORDER_RELEASE);
    /* seq_cst's trailing fence, which also keeps the look for sleepers after the store. */
    if (OWNER_SKIPS_FENCE)
        compiler_barrier();
    else
        port_fence(ORDER_SEQ_CST);
    return UNLIKELY((word_load(&slot->wakeups, ORDER_RELAXED) & HAS_SLEEPERS) |
                    word_load(&slot->standoff, ORDER_RELAXED));
}

INLINE void release_slot(struct slot *slot)
{
    if (give_up_slot(slot))
        atomrt_attend_to_waiters(slot);
}

/* One thread's progress through a wait. Starts as all zeros. */
struct waiter {
    unsigned round;
    uint32_t standoff;
    uintptr_t sequence;
};

/* Pauses before the next attempt. Returns true when the owner seems to have stopped. */
HIDDEN bool atomrt_back_off(struct slot *slot, struct waiter *waiter);

/* Sleeps until the owner gives the slot back, unless the sequence has moved on. */
HIDDEN void atomrt_sleep_on(struct slot *slot, struct waiter *waiter, uintptr_t sequence);

INLINE void end_wait(struct slot *slot, const struct waiter *waiter)
{
    /* Relaxed, like every use of the standoff: it affects only who runs first. */
    if (waiter->standoff)
        word_replace(&slot->standoff, waiter->standoff, 0, ORDER_RELAXED);
}

#endif
