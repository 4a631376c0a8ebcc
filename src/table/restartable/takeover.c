#include "table/restartable/takeover.h"

#include "os/kernel.h"
#include "os/restart.h"
#include "os/threads.h"
#include "table/slots/orphans.h"
#include "table/slots/owner.h"

#ifdef HAS_RESTARTABLE_TABLE

/*
 * Counted in pause instructions, of some 20 ns. Looking ever more rarely lets the owner keep the
 * cache lines and finish many operations. A step of a job takes well under the patience.
 */
enum {
    FIRST_PAUSES = 40,
    OWN_PATIENCE = 120,
    PATIENCE = 600,
    STARVING = 1240,
    STANDOFF_PAUSES = 256
};

enum { FIRST_NAP_NS = 50 * 1000, NAP_DOUBLINGS = 4 };

static bool is_starving(const struct watch *watch)
{
    return watch->waited >= STARVING;
}

/*
 * A task from vfork or clone has its parent thread's name and rseq area, but is never aborted. Only
 * a system call tells the two apart, so it is found out when it first has to wait. From then on
 * every owner pins its slot, as if it were a mutex. Relaxed: no order could make that take effect
 * before the writes that are already under way.
 */
static void look_for_bare_task(void)
{
    if (!has_bare_tasks() && atomrt_is_bare_task())
        native_update(OP_OR, sizeof atomrt_claimable_owner, &atomrt_claimable_owner, HAS_BARE_TASKS,
                      ORDER_RELAXED);
}

/* Everything here is relaxed: it decides only who tries when. */
COLD bool atomrt_watch_owner(struct slot *slot, struct watch *watch)
{
    uintptr_t thread = thread_of(word_load(&slot->owner, ORDER_RELAXED));
    uintptr_t sequence = word_load(&slot->sequence, ORDER_RELAXED);
    uintptr_t progress = word_load(&slot->job.progress, ORDER_RELAXED);
    if (thread != watch->thread || sequence != watch->sequence || progress != watch->progress) {
        watch->thread = thread;
        watch->sequence = sequence;
        watch->progress = progress;
        watch->still = watch->naps = 0;
    }
    /* Code that our signal interrupted cannot move. But a bare task under our name can. */
    if (watch->still >= (thread == port_thread_id() ? OWN_PATIENCE : PATIENCE))
        return false;
    if (watch->waited == 0 && !watch->is_eager)
        look_for_bare_task();

    unsigned pauses = watch->is_eager ? FIRST_PAUSES / 2 : FIRST_PAUSES;
    if (is_starving(watch)) {
        if (!word_load(&slot->standoff, ORDER_RELAXED))
            word_store(&slot->standoff, true, ORDER_RELAXED);
    } else {
        pauses += watch->waited;
        watch->waited += pauses;
    }
    watch->still += pauses;
    port_delay(pauses);
    return true;
}

bool atomrt_keep_trying(struct slot *slot, struct watch *watch)
{
    return word_load(&slot->owner, ORDER_RELAXED) != OWNER_UNUSED && !is_starving(watch) &&
           atomrt_watch_owner(slot, watch) && !has_bare_tasks();
}

void atomrt_nap(struct watch *watch)
{
    atomrt_sleep_for((long)FIRST_NAP_NS << watch->naps);
    watch->naps += watch->naps < NAP_DOUBLINGS;
}

void atomrt_end_watch(struct slot *slot, const struct watch *watch)
{
    if (is_starving(watch))
        word_store(&slot->standoff, false, ORDER_RELAXED);
}

void atomrt_stand_off_briefly(struct slot *slot)
{
    for (unsigned pauses = 0; pauses < STANDOFF_PAUSES; pauses++) {
        if (!word_load(&slot->standoff, ORDER_RELAXED))
            return;
        port_pause();
    }
    /* The request expires, so a thread that stops while asking holds one writer up, once. */
    word_store(&slot->standoff, false, ORDER_RELAXED);
}

/* Acquire, like any claim. The slot's first two words are one aligned pair. */
static bool replace_pair(struct slot *slot, const uintptr_t *from, const uintptr_t *to)
{
    wide_int expected = read_value(16, from);
    return port_compare_exchange(16, &slot->owner, &expected, read_value(16, to), ORDER_ACQUIRE);
}

/*
 * The mark keeps the owner from starting a sequence, and the fence ends the one that it may be in.
 * Whoever has fenced since the mark was made may take the slot. So may the marked thread, with no
 * fence, which is what keeps a refusal harmless. It may then be marked again: hence the count.
 */
static enum taking evict(struct slot *slot, uintptr_t owner, uintptr_t flags)
{
    uintptr_t seen[] = {owner, word_load(&slot->evictions, ORDER_RELAXED)};
    uintptr_t marked[] = {owner | OWNER_EVICTED, seen[1] + !(owner & OWNER_EVICTED)};
    uintptr_t taken[] = {port_thread_id() | flags, marked[1]};
    if (!replace_pair(slot, seen, marked))
        return SLOT_BUSY;
    /* The call is a full barrier on both sides. */
    if (!atomrt_abort_all_sequences())
        return SLOT_STUCK;
    if (!replace_pair(slot, marked, taken))
        return SLOT_BUSY;
    fence_unless_total_order();
    return SLOT_TAKEN;
}

COLD enum taking atomrt_try_to_take(struct slot *slot, const struct watch *watch, uintptr_t flags,
                                    bool has_stopped)
{
    /* Relaxed: taking the slot confirms it. */
    uintptr_t owner = word_load(&slot->owner, ORDER_RELAXED);
    if (owner & OWNER_PINNED)
        return has_stopped ? SLOT_STUCK : SLOT_BUSY;
    if (owner > OWNER_VACANT) {
        /* This thread is in no sequence, even if the claim is that of interrupted code. */
        bool is_own = thread_of(owner) == port_thread_id();
        if (!has_stopped && !(is_own && watch->has_claimed))
            return SLOT_BUSY;
        if (!is_own)
            return evict(slot, owner, flags);
    }
    if (owner == OWNER_UNUSED)
        atomrt_enrol_for_fork(slot);
    if (!try_to_own(slot, owner, owner == OWNER_GONE ? OWNER_PINNED : flags))
        return SLOT_BUSY;
    if (owner == OWNER_GONE) {
        atomrt_settle_orphan(slot);
        /* Release: from here on another thread may take the slot over. */
        word_store(&slot->owner, port_thread_id() | flags, ORDER_RELEASE);
    }
    return SLOT_TAKEN;
}

#endif
