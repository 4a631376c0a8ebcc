/* The table's operations for any size and any contention. table/portable/uncontended.c has the
 * common cases. */
#ifndef ATOMRT_TABLE_PORTABLE_PORTABLE_H
#define ATOMRT_TABLE_PORTABLE_PORTABLE_H

#include "base/calls.h"
#include "table/portable/waiting.h"
#include "table/slots/size_class.h"

enum write_kind { WRITE_STORE, WRITE_EXCHANGE, WRITE_COMPARE };

/* The caller has issued the order's leading fence. */
HIDDEN void atomrt_load_contended(size_t size, void *object, void *result);

/*
 * `other` is the buffer for the old value in an exchange, and holds the expected one in a
 * comparison. `is_owner` is what claim_slot answered. Returns whether the object was written.
 */
HIDDEN int atomrt_write_any(size_t size, void *object, const void *desired, void *other,
                            enum write_kind kind, bool is_owner);

/*
 * This copy's operations: the fastest that the CPU can run for one class, and a set for any size.
 */
HIDDEN const struct table_operations *atomrt_operations_for_class(size_t size_class);
extern HIDDEN const struct table_operations atomrt_own_operations;

#endif
