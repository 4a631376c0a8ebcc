/* This instance's own table, which serves the process if the instance leads. */
#ifndef ATOMRT_TABLE_CHOICE_H
#define ATOMRT_TABLE_CHOICE_H

#include "base/calls.h"

/*
 * Reads the environment and asks the system, with no system call, and settles the private table
 * for good. Returns whether the environment wants it prepared at once.
 */
HIDDEN bool atomrt_choose_table(void);

/* As atomrt_prepare, atomrt_table_name and atomrt_table_reason. */
HIDDEN bool atomrt_prepare_own_table(void);
HIDDEN const char *atomrt_own_table_name(void);
HIDDEN const char *atomrt_own_table_reason(void);

/* A load that met a writer. Its first attempt has issued seq_cst's fence. */
HIDDEN void atomrt_load_contended(size_t size, void *object, void *result);

/* The fastest operations for one class of sizes. */
HIDDEN struct table_operations atomrt_operations_for_class(size_t size_class);

/* Operations for any size, for other instances and for the detectors' wrappers. */
HIDDEN const struct table_operations *atomrt_own_operations(void);

#endif
