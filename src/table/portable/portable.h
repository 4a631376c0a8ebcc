/*
 * The portable table, which tests/model/portable.pml models. A writer takes `owner`, stages the old
 * value, makes `sequence` odd, writes the object, makes `sequence` even and gives `owner` back.
 */
#ifndef ATOMRT_TABLE_PORTABLE_PORTABLE_H
#define ATOMRT_TABLE_PORTABLE_PORTABLE_H

#include "table/portable/announce.h"
#include "table/portable/waiting.h"
#include "table/slots/shapes.h"

HIDDEN struct writes atomrt_portable_writes_for(size_t largest);

/* A load that met a writer. The caller has issued the order's leading fence. */
HIDDEN void atomrt_portable_load(size_t size, void *object, void *result);

/* A write of any size. `is_owner` is what claim_slot answered. Returns whether it wrote. */
HIDDEN int atomrt_portable_write(size_t size, void *object, const void *desired, void *other,
                                 enum kind kind, bool is_owner);

#endif
