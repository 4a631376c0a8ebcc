/* Becoming a slot's owner, in one attempt. */
#ifndef ATOMRT_TABLE_SLOTS_OWNER_H
#define ATOMRT_TABLE_SLOTS_OWNER_H

#include "table/slots/gate.h"

INLINE bool try_to_own_as(struct slot *slot, uintptr_t from, uintptr_t owner)
{
    if (!word_replace(&slot->owner, from, owner, ORDER_ACQUIRE))
        return false;
    /* seq_cst's leading fence. It also keeps our stores behind the last owner's. */
    fence_unless_total_order();
    return true;
}

INLINE bool try_to_own(struct slot *slot, uintptr_t from, uintptr_t flags)
{
    return try_to_own_as(slot, from, port_thread_id() | flags);
}

/* The restartable table's claim, where it is not part of the assembly. */
INLINE bool claim_slot(struct slot *slot)
{
    return LIKELY(try_to_own(slot, read_gate(ORDER_RELAXED).expected_owner, 0));
}

HIDDEN void atomrt_wake_sleepers(struct slot *slot);

#endif
