/*
 * What an owner does when nobody can take its slot over, so that it holds an ordinary lock. That is
 * every owner in the portable table, and one with OWNER_PINNED in the restartable table.
 */
#ifndef ATOMRT_TABLE_SLOTS_PINNED_H
#define ATOMRT_TABLE_SLOTS_PINNED_H

#include "table/slots/shapes.h"
#include "table/slots/slot.h"

/* Runs the slot's published job to its end, and clears it. */
HIDDEN void atomrt_finish_job_pinned(struct slot *slot);

/*
 * An operation of any size and kind, in a slot whose job is clear. Returns whether it wrote the
 * object. The caller frees the slot.
 */
HIDDEN bool atomrt_operate_pinned(size_t size, void *object, const void *desired, void *other,
                                  enum kind kind);

#endif
