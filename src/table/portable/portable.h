/*
 * The portable table, which tests/model/portable.pml models. A writer takes `owner`, stages the old
 * value, makes `sequence` odd, writes the object, makes `sequence` even and gives `owner` back.
 */
#ifndef ATOMRT_TABLE_PORTABLE_PORTABLE_H
#define ATOMRT_TABLE_PORTABLE_PORTABLE_H

#include "table/portable/announce.h"
#include "table/slots/shapes.h"
#include "table/slots/waiter.h"

/* Returns whether the caller must go on to attend to waiters. */
INLINE bool give_up_slot(struct slot *slot)
{
    /* Release: the next owner sees the object and the sequence. */
    word_store(&slot->owner, OWNER_FREE, ORDER_RELEASE);
    /* seq_cst's trailing fence, which also keeps the look for sleepers after the store. */
    if (OWNER_SKIPS_FENCE)
        compiler_barrier();
    else
        port_fence(ORDER_SEQ_CST);
    return has_waiters(slot);
}

HIDDEN struct writes atomrt_portable_writes_for(size_t largest);

/* A load that met a writer. The caller has issued the order's leading fence. */
HIDDEN void atomrt_portable_load(size_t size, void *object, void *result);

/* A write of any size. `is_owner` is what claim_slot answered. Returns whether it wrote. */
HIDDEN int atomrt_portable_write(size_t size, void *object, const void *desired, void *other,
                                 enum kind kind, bool is_owner);

#endif
