/* Contention: back-off, fairness and sleep. */
#include "table/portable/waiting.h"

#include "os/kernel.h"
#include "table/slots/orphans.h"

/*
 * Counted in pause instructions. A waiter that looks rarely lets the owner keep the cache lines and
 * finish many operations, which is where throughput under contention comes from.
 */
enum {
    FIRST_PAUSES = 16,
    ROUNDS = 6,
    FIRST_STANDOFF = 256,
    LONGEST_STANDOFF = 1 << 28,
    STANDOFF_SPINS = 1024
};

enum { STANDOFF_NAP_NS = 50 * 1000, UNFENCED_SLEEP_NS = 1000 * 1000 };

/* Each request is twice the last, so that however slow the loser is, it gets its turn. */
static void ask_for_standoff(struct slot *slot, struct waiter *waiter)
{
    if (waiter->standoff < LONGEST_STANDOFF)
        waiter->standoff = waiter->standoff ? 2 * waiter->standoff : FIRST_STANDOFF;
    uint32_t current = word_load(&slot->standoff, ORDER_RELAXED);
    if (current < waiter->standoff)
        word_replace(&slot->standoff, current, waiter->standoff, ORDER_RELAXED);
}

/* The request expires, so a thread that stops while asking holds writers up only once. */
static void stand_off(struct slot *slot)
{
    uint32_t asked = word_load(&slot->standoff, ORDER_RELAXED);
    for (uint32_t waited = 0; waited < asked;) {
        if (word_load(&slot->standoff, ORDER_RELAXED) != asked)
            return;
        if (waited < STANDOFF_SPINS) {
            port_pause();
            waited++;
        } else {
            atomrt_futex_wait(&slot->standoff, asked, STANDOFF_NAP_NS);
            waited += STANDOFF_SPINS;
        }
    }
    if (asked)
        word_replace(&slot->standoff, asked, 0, ORDER_RELAXED);
}

COLD bool atomrt_back_off(struct slot *slot, struct waiter *waiter)
{
    if (SYSTEM_FORKS && word_load(&slot->owner, ORDER_RELAXED) == OWNER_GONE &&
        try_to_own(slot, OWNER_GONE, 0)) {
        atomrt_settle_orphan(slot);
        release_slot(slot);
    }
    if (waiter->round == ROUNDS) {
        waiter->round = 0;
        if (word_load(&slot->sequence, ORDER_RELAXED) == waiter->sequence)
            return true;
        ask_for_standoff(slot, waiter);
    }
    if (waiter->round == 0)
        waiter->sequence = word_load(&slot->sequence, ORDER_RELAXED);
    /* Once the others are standing off for us, look sooner. */
    unsigned pauses = (waiter->standoff ? FIRST_PAUSES / 4 : FIRST_PAUSES) << waiter->round++;
    while (pauses--)
        port_pause();
    return false;
}

COLD void atomrt_sleep_on(struct slot *slot, struct waiter *waiter, uintptr_t sequence)
{
    if (atomrt_recover_if_forked())
        return;
    if (SYSTEM_KILLS_THREADS && atomrt_take_from_killed_owner(slot)) {
        release_slot(slot);
        return;
    }
    uint32_t wakeups = word_load(&slot->wakeups, ORDER_RELAXED);
    if (!word_replace(&slot->wakeups, wakeups, wakeups | HAS_SLEEPERS, ORDER_RELAXED))
        return;
    /*
     * Either the owner sees the flag or we see its release. Where the owner does not fence, fence
     * it from here; if that is refused a wake-up can be missed, so look again after a while.
     */
    fence_unless_total_order();
    bool will_be_woken = !OWNER_SKIPS_FENCE || atomrt_fence_all_threads();
    uintptr_t owner = word_load(&slot->owner, ORDER_RELAXED);
    if (is_thread(owner) && owner != OWNER_GONE &&
        word_load(&slot->sequence, ORDER_RELAXED) == sequence)
        atomrt_futex_wait(&slot->wakeups, wakeups | HAS_SLEEPERS,
                          will_be_woken ? FOREVER : UNFENCED_SLEEP_NS);
    /* Waking takes long enough for a running thread to get in first every time. */
    if (word_load(&slot->wakeups, ORDER_RELAXED) != (wakeups | HAS_SLEEPERS))
        ask_for_standoff(slot, waiter);
}

COLD void atomrt_attend_to_waiters(struct slot *slot)
{
    atomrt_wake_sleepers(slot);
    stand_off(slot);
}

COLD void atomrt_take_slot(struct slot *slot)
{
    struct waiter waiter = {0};
    (void)atomrt_recover_if_forked();
    if (word_load(&slot->owner, ORDER_RELAXED) == OWNER_UNUSED) {
        atomrt_enrol_for_fork(slot);
        if (try_to_own(slot, OWNER_UNUSED, 0))
            return;
    }
    do {
        if (atomrt_back_off(slot, &waiter))
            atomrt_sleep_on(slot, &waiter, waiter.sequence);
    } while (word_load(&slot->owner, ORDER_RELAXED) != OWNER_FREE ||
             !try_to_own(slot, OWNER_FREE, 0));
    end_wait(slot, &waiter);
}
