/* Slots whose owners are gone: left behind by a fork, or killed. */
#ifndef ATOMRT_TABLE_SLOTS_ORPHANS_H
#define ATOMRT_TABLE_SLOTS_ORPHANS_H

#include "table/slots/slot.h"

#include <string.h>

/* Ends the write that the caller's slot describes, without touching its object. */
static inline void forget_write(struct slot *slot)
{
    /* Release: whoever sees the even version sees the whole object. */
    word_store(&slot->version, slot->version + (slot->version & 1), ORDER_RELEASE);
    /* Nothing may be wiped before the version has changed. */
    port_store_fence();
    slot->job = (struct job){0};
    memset(stage_of(slot), 0, STAGE_SIZE);
}

/*
 * In a forked child that has taken the slot: makes the object whole, and frees the slot. If that
 * may be unsafe, it leaves the slot to OWNER_GONE instead.
 */
HIDDEN void atomrt_inherit_slot(struct slot *slot, uintptr_t survivor);

/* Mends the object after all. The caller has taken the slot from OWNER_GONE, and frees it. */
HIDDEN void atomrt_settle_orphan(struct slot *slot);

/* Where SYSTEM_KILLS_THREADS: takes the slot if its owner was killed. The caller frees it. */
HIDDEN bool atomrt_take_from_killed_owner(struct slot *slot);

#endif
