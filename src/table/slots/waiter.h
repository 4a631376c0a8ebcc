/*
 * Waiting for a slot, in both tables. A waiter backs off. If it keeps losing to owners that move,
 * it is starving, and asks for a standoff: that the next owner keep away for a while after freeing
 * the slot. If the owner does not move, the waiter sleeps.
 */
#ifndef ATOMRT_TABLE_SLOTS_WAITER_H
#define ATOMRT_TABLE_SLOTS_WAITER_H

#include "table/slots/owner.h"

/*
 * If sleepers wake by themselves, an owner may miss one now and then, and so needs no fence between
 * freeing the slot and looking for them. Other systems' time-outs are too coarse to rely on.
 */
enum { SLEEPS_TIME_OUT = SYSTEM_IS_LINUX };

/* One thread's progress through a wait. What its creator does not set starts as zero. */
struct waiter {
    uintptr_t thread, version, progress; /* the owner and its write, as last seen */
    struct stillness {
        unsigned pauses;
        uint32_t slept_us;
        unsigned naps; /* time-outs in a row */
    } still;           /* how long all three have stayed the same */
    unsigned waited;   /* pauses in all, up to the point of starving */
    uint32_t standoff; /* its latest request, in pauses */
    /*
     * Each request is twice the last, so that even the slowest loser gets its turn. Not in the
     * restartable table, where an owner must not wait long for a thread that may have stopped.
     */
    bool raises_standoff;
    /* Loads over 1 KiB poll sooner: waiting costs them more than the polling costs the writer. */
    bool is_eager;
    /* Its first pause is very short. See is_worth_a_glance. */
    bool glances;
    /* For the restartable table. */
    bool has_claimed;      /* if the slot has this thread's ID, this very operation put it there */
    bool knows_own_thread; /* it has asked whether it runs in a bare task */
};

/*
 * For a load that met a writer. One that is at another address probably works through an array, and
 * will not be back, so a full back-off would be wasted. Relaxed: it decides only when to try.
 */
INLINE bool is_worth_a_glance(const struct slot *slot, const void *object)
{
    return word_load(&slot->job.target, ORDER_RELAXED) != disguise(object);
}

/* In pause instructions, of some 20 ns each. */
enum { STARVING = 1240 };

INLINE bool is_starving(const struct waiter *waiter)
{
    return waiter->waited >= STARVING;
}

/* Pauses before the next attempt, or returns true at once if the owner seems to have stopped. */
HIDDEN bool atomrt_back_off(struct slot *slot, struct waiter *waiter);

/* Sleeps, unless the owner has moved since the last back-off. It may return for no reason. */
HIDDEN void atomrt_sleep_on(struct slot *slot, struct waiter *waiter);

/* Withdraws the waiter's request. Relaxed, like every use of one: it decides only who runs. */
INLINE void end_wait(struct slot *slot, const struct waiter *waiter)
{
    if (waiter->standoff)
        word_replace(&slot->standoff, waiter->standoff, 0, ORDER_RELAXED);
}

/* For a thread that has freed the slot. Unless SLEEPS_TIME_OUT, it must have fenced since. */
INLINE bool has_waiters(const struct slot *slot)
{
    return UNLIKELY(word_load(&slot->wakeups, ORDER_RELAXED) / HAS_SLEEPERS |
                    word_load(&slot->standoff, ORDER_RELAXED));
}

/* Wakes the sleepers, and grants the standoff that was asked for. */
HIDDEN void atomrt_attend_to_waiters(struct slot *slot);

#endif
