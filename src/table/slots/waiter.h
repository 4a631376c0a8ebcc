/*
 * Waiting for a slot, in both tables: back off, ask for a standoff, sleep. A standoff is a starving
 * thread's request that each owner keep away for a while after giving the slot back.
 *
 * The process's patience is how long a waiter sleeps behind a stopped owner before it does anything
 * that a mutex would not. It starts at one second.
 */
#ifndef ATOMRT_TABLE_SLOTS_WAITER_H
#define ATOMRT_TABLE_SLOTS_WAITER_H

#include "table/slots/owner.h"

/*
 * A sleeper that wakes by itself spares the owner a fence before it looks for sleepers. Patience is
 * counted in those time-outs too. Other systems' time-outs are too coarse.
 */
enum { SLEEPS_TIME_OUT = SYSTEM_IS_LINUX };

/* One thread's progress through a wait. Starts as all zeros. */
struct waiter {
    uintptr_t thread, version, progress; /* the owner and its write, as last seen */
    struct stillness {
        unsigned pauses;
        uint32_t slept_us;
        unsigned naps; /* time-outs in a row */
    } still;           /* since any of those three changed */
    unsigned waited;   /* pauses in all, up to the point of starving */
    uint32_t standoff; /* its latest request */
    bool is_eager;     /* a long load polls sooner, since idling costs it more than the owner */
    /* For the restartable table. */
    bool has_claimed;      /* if the slot names this thread, it is for this very operation */
    bool knows_own_thread; /* it has asked whether it runs in a bare task */
};

/* In pause instructions, of some 20 ns. */
enum { STARVING = 1240, SHORTEST_STANDOFF = 256, LONGEST_STANDOFF = 1 << 28 };

INLINE bool is_starving(const struct waiter *waiter)
{
    return waiter->waited >= STARVING;
}

/* Pauses before the next attempt, or returns true at once if the owner seems to have stopped. */
HIDDEN bool atomrt_back_off(struct slot *slot, struct waiter *waiter);

/* Sleeps, unless the owner has moved since the last back-off. It may return for no reason. */
HIDDEN void atomrt_sleep_on(struct slot *slot, struct waiter *waiter);

INLINE void end_wait(struct slot *slot, const struct waiter *waiter)
{
    /* Relaxed, like every use of the standoff: it affects only who runs first. */
    if (waiter->standoff)
        word_replace(&slot->standoff, waiter->standoff, 0, ORDER_RELAXED);
}

/* For a thread that has given the slot back, and has fenced since unless SLEEPS_TIME_OUT. */
INLINE bool has_waiters(const struct slot *slot)
{
    return UNLIKELY(word_load(&slot->wakeups, ORDER_RELAXED) / HAS_SLEEPERS |
                    word_load(&slot->standoff, ORDER_RELAXED));
}

/* Wakes the sleepers, and grants a standoff of at most `longest` pauses. */
HIDDEN void atomrt_attend_to_waiters(struct slot *slot, uint32_t longest);

HIDDEN bool atomrt_is_out_of_patience(const struct waiter *waiter);
HIDDEN bool atomrt_has_patience(void);

/* Each time that a waiter passes a stopped thread, so that all such waits add up to two seconds. */
HIDDEN void atomrt_halve_patience(void);

/* For a prepared process. */
HIDDEN void atomrt_end_patience(void);

#endif
