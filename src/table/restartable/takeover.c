#include "table/restartable/takeover.h"

#include "os/kernel.h"
#include "os/restart.h"
#include "table/restartable/steps.h"
#include "table/slots/fork.h"

#ifdef HAS_RESTARTABLE_TABLE

/* Always relaxed: it guards no data. */
static uint32_t patience_us = 1000 * 1000;

static bool is_out_of_patience(const struct waiter *waiter)
{
    return waiter->still.slept_us >= word_load(&patience_us, ORDER_RELAXED);
}

COLD bool atomrt_prepare_takeovers(void)
{
    word_announce(&patience_us, 0);
    /* The first call registers the process, which takes milliseconds once it has threads. */
    return atomrt_abort_every_rseq() && thread_is_restartable() && !has_bare_tasks();
}

/*
 * The kernel never aborts a bare task, so it cannot be taken over. Nor can we tell its slots from
 * its parent's. So once one is known, every owner pins its slot. Relaxed: no order could make that
 * reach the writes that are already under way.
 */
static void look_for_bare_task(void)
{
    if (!has_bare_tasks() && atomrt_is_bare_task())
        change_gate(OP_OR, GATE_BARE_TASKS, ORDER_RELAXED);
}

COLD bool atomrt_wait_for_owner(struct slot *slot, struct waiter *waiter)
{
    /* Asking takes a system call, and the answer matters only where a takeover may follow. */
    if (!waiter->knows_own_thread && (names_this_thread(slot) || is_out_of_patience(waiter))) {
        waiter->knows_own_thread = true;
        look_for_bare_task();
    }
    return !atomrt_back_off(slot, waiter);
}

bool atomrt_keep_trying(struct slot *slot, struct waiter *waiter)
{
    return word_load(&slot->owner, ORDER_RELAXED) != OWNER_UNUSED && !is_starving(waiter) &&
           atomrt_wait_for_owner(slot, waiter) && !has_bare_tasks();
}

/* Acquire, like any claim. The slot's first two words are one aligned pair. */
static bool replace_pair(struct slot *slot, const uintptr_t *from, const uintptr_t *to)
{
    wide_int expected = read_value(16, from);
    return port_compare_exchange(16, &slot->owner, &expected, read_value(16, to), ORDER_ACQUIRE);
}

/*
 * Takes the slot from another thread. Marking it as evicted keeps it from starting a restartable
 * sequence, and membarrier ends the one that it may be in. Anyone who has called membarrier since
 * the mark was made may then take the slot, so a taker that stops holds nobody up.
 *
 * The evicted thread may take the slot back with no membarrier, which makes a refusal harmless. It
 * could then be marked again, and our membarrier would not cover that mark. `evictions` counts the
 * marks, so that our second swap fails.
 */
static enum taking evict(struct slot *slot, uintptr_t owner, uintptr_t flags)
{
    uintptr_t seen[] = {owner, word_load(&slot->evictions, ORDER_RELAXED)};
    uintptr_t marked[] = {owner | OWNER_EVICTED, seen[1] + !(owner & OWNER_EVICTED)};
    uintptr_t taken[] = {port_thread_id() | flags, marked[1]};
    if (!replace_pair(slot, seen, marked))
        return SLOT_BUSY;
    /* The call is a full barrier on both sides. */
    if (!atomrt_abort_every_rseq())
        return SLOT_STUCK;
    if (!replace_pair(slot, marked, taken))
        return SLOT_BUSY;
    fence_unless_total_order();
    return SLOT_TAKEN;
}

/*
 * The owner may seem stopped because it is in the handler of a page fault. Under a mutex no other
 * thread would meet that fault, and a program may rely on that. So if the job would fault, we hand
 * the slot back and wait again. Pinning keeps others from finishing the job, and freeing its
 * memory, while we probe it.
 */
static enum taking evict_unless_faulting(struct slot *slot, struct waiter *waiter, uintptr_t owner,
                                         uintptr_t flags)
{
    uint64_t signals = atomrt_block_signals();
    enum taking taking = evict(slot, owner, OWNER_PINNED);
    if (taking == SLOT_TAKEN) {
        if (atomrt_next_step_would_fault(slot)) {
            taking = SLOT_STUCK;
            waiter->still.slept_us = 0;
        }
        /* Release: whoever takes the slot from here on sees what the evicted owner wrote. */
        word_store(&slot->owner, taking == SLOT_TAKEN ? port_thread_id() | flags : thread_of(owner),
                   ORDER_RELEASE);
    }
    atomrt_restore_signals(signals);
    return taking;
}

static enum taking take_over(struct slot *slot, struct waiter *waiter, uintptr_t owner,
                             uintptr_t flags)
{
    if ((owner & OWNER_PINNED) || !is_out_of_patience(waiter))
        return SLOT_STUCK;
    uint32_t patience = word_load(&patience_us, ORDER_RELAXED);
    if (patience == 0)
        return evict(slot, owner, flags);
    enum taking taking = evict_unless_faulting(slot, waiter, owner, flags);
    /* Halved each time, so that all such waits add up to two seconds. */
    if (taking == SLOT_TAKEN)
        word_replace(&patience_us, patience, patience / 2, ORDER_RELAXED);
    return taking;
}

COLD enum taking atomrt_try_to_take(struct slot *slot, struct waiter *waiter, uintptr_t flags,
                                    bool has_stopped)
{
    /* Read once: a fiber that moves must not take the slot from its old thread without evicting. */
    uintptr_t self = port_thread_id();
    /* Relaxed: taking the slot confirms it. */
    uintptr_t owner = word_load(&slot->owner, ORDER_RELAXED);
    if (owner == OWNER_GONE)
        return SLOT_BUSY;
    if (owner > OWNER_VACANT) {
        has_stopped = has_stopped && thread_of(owner) == waiter->thread;
        /*
         * Our own ID needs no eviction. It is from this operation, or from code that our signal
         * interrupted, and that signal has aborted its restartable sequence.
         */
        bool is_own = (owner & ~(uintptr_t)OWNER_EVICTED) == self &&
                      (waiter->has_claimed || (has_stopped && !has_bare_tasks()));
        if (!is_own)
            return has_stopped ? take_over(slot, waiter, owner, flags) : SLOT_BUSY;
    }
    if (owner == OWNER_UNUSED)
        atomrt_enrol_for_fork(slot);
    return try_to_own_as(slot, owner, self | flags) ? SLOT_TAKEN : SLOT_BUSY;
}

#endif
