/* The seqlock's writing side, for a pinned owner. Restartable sequences do the same in assembly. */
#ifndef ATOMRT_TABLE_SLOTS_ANNOUNCE_H
#define ATOMRT_TABLE_SLOTS_ANNOUNCE_H

#include "table/slots/slot.h"

/*
 * Publishes a write. The caller has staged the old value, or filled in the rest of the job. Returns
 * the odd version, for end_write.
 */
INLINE uintptr_t begin_write(struct slot *slot, void *object, size_t size)
{
    uintptr_t odd = slot->version + 1;
    word_store(&slot->job.target, disguise(object), ORDER_RELAXED);
    word_store(&slot->job.size, size, ORDER_RELAXED);
    count_lap(&slot->laps, odd);
    /* Whoever sees the odd version must see the owner, the job and the stage. */
    port_store_fence();
    word_store(&slot->version, odd, ORDER_RELAXED);
    /* No byte of the object may change before the version has. */
    port_store_fence();
    return odd;
}

/* The write takes effect here. The caller goes on to wipe what it put into the slot. */
INLINE void end_write(struct slot *slot, uintptr_t odd)
{
    /* Whoever sees the even version must see the whole object. */
    port_store_fence();
    word_store(&slot->version, odd + 1, ORDER_RELAXED);
    /* Nothing may be wiped before the version has changed. */
    port_store_fence();
}

#endif
