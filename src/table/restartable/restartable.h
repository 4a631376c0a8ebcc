/*
 * The restartable table, in which any thread can finish any operation. docs/table.md explains it
 * and tests/model/restartable.pml models it. Only a slot's owner writes the slot or its objects,
 * and only inside a restartable sequence that has checked that it is the owner.
 */
#ifndef ATOMRT_TABLE_RESTARTABLE_RESTARTABLE_H
#define ATOMRT_TABLE_RESTARTABLE_RESTARTABLE_H

#include "os/restart.h"
#include "table/restartable/takeover.h"
#include "table/slots/shapes.h"

/* The most that one sequence copies, and so the most that an abort can waste. */
enum { LONGEST_COPY = 4096 };

extern HIDDEN const struct writes atomrt_restartable_writes[SHAPE_COUNT];

/* A load that met a writer. Its first attempt has issued seq_cst's fence. */
HIDDEN void atomrt_restartable_load(size_t size, void *object, void *result);

/* A write of any size, whether or not the caller has claimed the slot. Returns whether it wrote. */
HIDDEN int atomrt_restartable_write(size_t size, void *object, const void *desired, void *other,
                                    enum kind kind, struct waiter *waiter);

/* Returns once the copy that the caller published is over. */
HIDDEN COLD void atomrt_restartable_finish(struct slot *slot, const void *to, const void *from);

#endif
