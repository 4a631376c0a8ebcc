/* This copy's own table, which serves the process if the copy leads. */
#ifndef ATOMRT_TABLE_CHOICE_H
#define ATOMRT_TABLE_CHOICE_H

#include "base/calls.h"

/* The fastest operations for one class of sizes, and a set for any size. */
HIDDEN struct table_operations atomrt_operations_for_class(size_t size_class);
extern HIDDEN const struct table_operations atomrt_own_operations;

#endif
