/*
 * The portable table: a seqlock whose writers wait for one another, and whose readers need not
 * wait. A writer claims the slot, stages the old value, makes the version odd, writes the object,
 * makes the version even and frees the slot. A reader that finds the version odd reads the stage.
 * docs/table.md gives the protocol, and tests/model/portable.pml models it.
 */
#ifndef ATOMRT_TABLE_PORTABLE_PORTABLE_H
#define ATOMRT_TABLE_PORTABLE_PORTABLE_H

#include "table/slots/announce.h"
#include "table/slots/shapes.h"
#include "table/slots/waiter.h"

/*
 * One attempt, which fails if the gate is closed. The fence acquires the last owner's work. It also
 * releases the caller's, so that the write itself needs only store fences. seq_cst needs no more
 * here, because give_up_slot has its full fence.
 */
INLINE bool claim_for_write(struct slot *slot, enum order order)
{
    uintptr_t expected = read_gate(ORDER_RELAXED).expected_owner;
    if (UNLIKELY(!word_replace(&slot->owner, expected, port_thread_id(), ORDER_RELAXED)))
        return false;
    port_fence(releases(order) ? ORDER_ACQ_REL : ORDER_ACQUIRE);
    return true;
}

/* Frees the slot after an operation of this order. Returns whether there are waiters. */
INLINE bool give_up_slot(struct slot *slot, enum order order)
{
    if (!SLEEPS_TIME_OUT) {
        /* Release: the next owner sees the object and the slot as they are now. */
        word_store(&slot->owner, OWNER_FREE, ORDER_RELEASE);
        /* seq_cst's trailing fence. And either a sleeper sees that store, or we see its flag. */
        port_fence(ORDER_SEQ_CST);
    } else {
        /* No sleeper needs a fence after the store, so this is the release and seq_cst's too. */
        port_fence(is_seq_cst(order) ? ORDER_SEQ_CST : ORDER_RELEASE);
        word_store(&slot->owner, OWNER_FREE, ORDER_RELAXED);
        compiler_barrier();
    }
    return has_waiters(slot);
}

/* Returns `result`, so that the caller needs no frame to keep it in. */
HIDDEN int atomrt_attend_and_return(struct slot *slot, int result);

INLINE int release_and_return(struct slot *slot, enum order order, int result)
{
    return UNLIKELY(give_up_slot(slot, order)) ? atomrt_attend_and_return(slot, result) : result;
}

/* After claim_for_write has failed: waits for the slot, and takes it with a full fence. */
HIDDEN void atomrt_take_slot(struct slot *slot);

extern HIDDEN const struct writes atomrt_portable_writes[SHAPE_COUNT];

/* A load that met a writer. */
HIDDEN void atomrt_portable_load(size_t size, void *object, void *result);

/* A write of any size. `is_owner` is what claim_for_write answered. Returns whether it wrote. */
HIDDEN int atomrt_portable_write(size_t size, void *object, const void *desired, void *other,
                                 enum kind kind, bool is_owner);

#endif
