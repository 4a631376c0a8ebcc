/* How the portable table's owner tells readers that a write begins and ends. */
#ifndef ATOMRT_TABLE_PORTABLE_ANNOUNCE_H
#define ATOMRT_TABLE_PORTABLE_ANNOUNCE_H

#include "table/slots/slot.h"

/* Announces a write, once the old value is staged. Returns the odd version, for end_write. */
INLINE uintptr_t begin_write(struct slot *slot, void *object, size_t size)
{
    uintptr_t odd = slot->version + 1;
    word_store(&slot->job.target, disguise(object), ORDER_RELAXED);
    word_store(&slot->job.size, size, ORDER_RELAXED);
    if (COUNTS_LAPS && UNLIKELY((odd - 1) % STEPS_IN_A_LAP == 0))
        word_store(&slot->laps, slot->laps + 1, ORDER_RELAXED);
    /* Whoever sees the odd version must see the owner, the description and the stage. */
    port_store_fence();
    word_store(&slot->version, odd, ORDER_RELAXED);
    /* No byte of the object may change before the version has. */
    port_store_fence();
    return odd;
}

/* The same for a value too large to stage. A forked child finishes the write from `source`. */
INLINE void begin_unstaged_write(struct slot *slot, void *object, size_t size, const void *source)
{
    slot->job.source = disguise(source);
    slot->job.progress = PHASE_WRITE;
    begin_write(slot, object, size);
}

/* The caller goes on to wipe what it put into the slot. */
INLINE void end_write(struct slot *slot, uintptr_t odd)
{
    /* Whoever sees the even version must see the whole object. */
    port_store_fence();
    word_store(&slot->version, odd + 1, ORDER_RELAXED);
    /* No byte of the stage may be wiped before the version has changed. */
    port_store_fence();
}

INLINE void end_unstaged_write(struct slot *slot)
{
    end_write(slot, slot->version);
    slot->job.source = 0;
}

#endif
