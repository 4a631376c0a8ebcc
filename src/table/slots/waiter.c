#include "table/slots/waiter.h"

#include "os/kernel.h"
#include "table/slots/fork.h"
#include "table/slots/orphans.h"

/*
 * In pause instructions. Each back-off is twice the last, so that the owner keeps the cache lines
 * and finishes many operations in a row. That is where throughput under contention comes from. An
 * owner that has not moved for STOPPED has had time for any step of a job, so it is not running.
 */
enum { FIRST_PAUSES = 40, STOPPED = 600, STOPPED_IF_OWN_THREAD = 120 };

/* About as long as one write. */
enum { GLANCE_PAUSES = 2 };

/* Also in pauses. An owner spins through the start of a standoff, and sleeps through the rest. */
enum { FIRST_STANDOFF = 256, LONGEST_STANDOFF = 1 << 28, STANDOFF_SPINS = 1024 };

enum { FIRST_NAP_US = 100, NAP_DOUBLINGS = 7, INTERRUPTED_NAP_US = 50, STANDOFF_NAP_US = 50 };
enum { NS_PER_US = 1000 };

/* Asks, unless this waiter's last request or a longer one still stands. */
static void ask_for_standoff(struct slot *slot, struct waiter *waiter)
{
    uint32_t current = word_load(&slot->standoff, ORDER_RELAXED);
    if (!waiter->standoff)
        waiter->standoff = FIRST_STANDOFF;
    else if (current < waiter->standoff && waiter->raises_standoff &&
             waiter->standoff < LONGEST_STANDOFF)
        waiter->standoff *= 2;
    if (current < waiter->standoff)
        word_replace(&slot->standoff, current, waiter->standoff, ORDER_RELAXED);
}

/*
 * Keeps away until the request is withdrawn or its time is up. Then it clears the request, so that
 * a thread that stops while asking holds writers up only once.
 */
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
            atomrt_futex_wait(&slot->standoff, asked, (long)STANDOFF_NAP_US * NS_PER_US);
            waited += STANDOFF_SPINS;
        }
    }
    if (asked)
        word_replace(&slot->standoff, asked, 0, ORDER_RELAXED);
}

COLD void atomrt_attend_to_waiters(struct slot *slot)
{
    atomrt_wake_sleepers(slot);
    stand_off(slot);
}

static void free_orphaned_slot(struct slot *slot)
{
    /* Release: the next owner sees the object and the slot as they are now. */
    word_store(&slot->owner, OWNER_FREE, ORDER_RELEASE);
    /* Either a thread that is going to sleep sees that, or we see its flag. */
    port_fence(ORDER_SEQ_CST);
    atomrt_wake_sleepers(slot);
}

/* Every look here is relaxed: it decides only who tries when. */
COLD bool atomrt_back_off(struct slot *slot, struct waiter *waiter)
{
    uintptr_t thread = thread_of(word_load(&slot->owner, ORDER_RELAXED));
    uintptr_t version = word_load(&slot->version, ORDER_RELAXED);
    uintptr_t progress = word_load(&slot->job.progress, ORDER_RELAXED);
    if (SYSTEM_FORKS && thread == OWNER_GONE && try_to_own(slot, OWNER_GONE, OWNER_PINNED)) {
        atomrt_settle_orphan(slot);
        free_orphaned_slot(slot);
        return false;
    }
    if (thread != waiter->thread || version != waiter->version || progress != waiter->progress) {
        waiter->thread = thread;
        waiter->version = version;
        waiter->progress = progress;
        waiter->still = (struct stillness){0};
    }
    /* An owner with our ID is code that our signal interrupted, or rarely a bare task. */
    if (waiter->still.pauses >= (thread == port_thread_id() ? STOPPED_IF_OWN_THREAD : STOPPED))
        return true;

    unsigned pauses = waiter->is_eager ? FIRST_PAUSES / 2 : FIRST_PAUSES;
    if (waiter->glances) {
        waiter->glances = false;
        pauses = GLANCE_PAUSES;
    } else if (is_starving(waiter)) {
        ask_for_standoff(slot, waiter);
    } else {
        pauses += waiter->waited;
        waiter->waited += pauses;
    }
    waiter->still.pauses += pauses;
    port_delay(pauses);
    return false;
}

/*
 * Sleeps once, and adds to the time slept. That counts time-outs and not the clock, because a
 * process that was stopped or throttled as a whole has not been stuck. A sleep that is cut short
 * counts a little, so that a stream of signals cannot stop the count.
 */
static void nap(struct slot *slot, uint32_t wakeups, struct stillness *still)
{
    uint32_t nap_us = (uint32_t)FIRST_NAP_US << still->naps;
    bool has_timed_out = atomrt_futex_wait(&slot->wakeups, wakeups, (long)nap_us * NS_PER_US);
    still->slept_us += has_timed_out ? nap_us : INTERRUPTED_NAP_US;
    still->naps = has_timed_out ? still->naps + (still->naps < NAP_DOUBLINGS) : 0;
}

COLD void atomrt_sleep_on(struct slot *slot, struct waiter *waiter)
{
    atomrt_recover_if_forked();
    if (SYSTEM_KILLS_THREADS && atomrt_take_from_killed_owner(slot))
        free_orphaned_slot(slot);
    uint32_t wakeups = word_load(&slot->wakeups, ORDER_RELAXED);
    if (!word_replace(&slot->wakeups, wakeups, wakeups | HAS_SLEEPERS, ORDER_RELAXED))
        return;
    wakeups |= HAS_SLEEPERS;
    /* If the owner fences too, either it sees the flag, or we see that it has freed the slot. */
    fence_unless_total_order();
    uintptr_t thread = thread_of(word_load(&slot->owner, ORDER_RELAXED));
    if (thread != waiter->thread || !is_thread(thread) || thread == OWNER_GONE ||
        word_load(&slot->version, ORDER_RELAXED) != waiter->version)
        return;
    if (SLEEPS_TIME_OUT)
        nap(slot, wakeups, &waiter->still);
    else
        atomrt_futex_wait(&slot->wakeups, wakeups, FOREVER);
    /* Waking is slow, so a running thread has probably taken the slot. Ask for a standoff. */
    if (word_load(&slot->wakeups, ORDER_RELAXED) != wakeups) {
        waiter->still = (struct stillness){0};
        waiter->waited = STARVING;
    }
}
