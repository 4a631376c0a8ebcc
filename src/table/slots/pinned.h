/*
 * What an owner does when nobody can take its slot over, so that it holds an ordinary lock. That is
 * every owner in the portable table, and one with OWNER_PINNED in the restartable table.
 */
#ifndef ATOMRT_TABLE_SLOTS_PINNED_H
#define ATOMRT_TABLE_SLOTS_PINNED_H

#include "table/slots/announce.h"
#include "table/slots/shapes.h"

#include <string.h>

/* A write that stages nothing. Readers wait, and a forked child finishes it from `desired`. */
INLINE void write_unstaged(struct slot *slot, size_t size, void *object, const void *desired,
                           void *old)
{
    if (old)
        memcpy(old, object, size);
    slot->job.source = disguise(desired);
    uintptr_t odd = begin_write(slot, object, size);
    port_copy_exactly(object, desired, size);
    end_write(slot, odd);
    slot->job.source = 0;
}

/* Runs the slot's published job to its end, and clears it. */
HIDDEN void atomrt_finish_job_pinned(struct slot *slot);

/*
 * An operation of any size and kind, in a slot whose job is clear. Returns whether it wrote the
 * object. The caller frees the slot.
 */
HIDDEN bool atomrt_operate_pinned(size_t size, void *object, const void *desired, void *other,
                                  enum kind kind);

#endif
