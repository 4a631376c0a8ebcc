/*
 * The restartable table: a seqlock in which a waiter can take the slot over from a stopped owner,
 * and help by finishing its job. docs/table.md gives the protocol, and tests/model/restartable.pml
 * models it.
 *
 * That is safe because an owner writes the slot and its objects only inside a restartable sequence
 * that has checked that it is still the owner. A pinned owner is exempt, and cannot be taken over.
 */
#ifndef ATOMRT_TABLE_RESTARTABLE_RESTARTABLE_H
#define ATOMRT_TABLE_RESTARTABLE_RESTARTABLE_H

#include "os/restart.h"
#include "table/restartable/takeover.h"
#include "table/slots/shapes.h"

/* The most that one restartable sequence copies, and so the most that an abort can waste. */
enum { LONGEST_COPY = 4096 };

extern HIDDEN const struct writes atomrt_restartable_writes[SHAPE_COUNT];

/* A load that met a writer. Its first attempt has issued seq_cst's fence. */
HIDDEN void atomrt_restartable_load(size_t size, void *object, void *result);

/* A write of any size, whether or not the caller has claimed the slot. Returns whether it wrote. */
HIDDEN int atomrt_restartable_write(size_t size, void *object, const void *desired, void *other,
                                    enum kind kind, struct waiter *waiter);

/*
 * For a fast path that was aborted after it published this copy. Returns once the copy is over,
 * since until then a helper may use the caller's buffers.
 */
HIDDEN COLD void atomrt_restartable_finish(struct slot *slot, const void *to, const void *from);

#endif
