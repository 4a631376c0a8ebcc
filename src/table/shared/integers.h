/*
 * The widest integer on the shared table, on a CPU that has no instructions for it. As in
 * portable/integers.h, the values stay in registers, and an update holds the slot once.
 */
#ifndef ATOMRT_TABLE_SHARED_INTEGERS_H
#define ATOMRT_TABLE_SHARED_INTEGERS_H

#include "table/portable/integers.h"

/* As atomrt_locked_detour_bits, which stay all ones in a process that shares. */
extern HIDDEN uintptr_t atomrt_shared_detour_bits;

/* A macro, so that even unoptimised code for other systems names nothing of the shared table. */
#define is_shared_integer(size, object) \
    (SYSTEM_SHARES_TABLES && is_admitted_integer(size, object, &atomrt_shared_detour_bits))

HIDDEN wide_int atomrt_shared_load_integer(void *object, int model);

HIDDEN wide_int atomrt_shared_update(void *object, enum operation operation, wide_int operand,
                                     enum answer answer);

/* `expected` has any alignment. */
HIDDEN int atomrt_shared_compare_exchange(void *object, void *expected, wide_int desired);

#endif
