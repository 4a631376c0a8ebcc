/* The shared table, which serves a process that asks for it before its first use of a table. */
#ifndef ATOMRT_TABLE_SHARED_SHARED_H
#define ATOMRT_TABLE_SHARED_SHARED_H

#include "base/calls.h"

#if SYSTEM_SHARES_TABLES

extern HIDDEN const struct table_operations atomrt_shared_operations;

/* These three are for the leader. As atomrt_share, but the module is not kept loaded. */
HIDDEN const char *atomrt_share_own_table(const char *name);

/* As atomrt_table_reason, or null unless the process shares its table by now. */
HIDDEN const char *atomrt_reason_for_sharing(void);

/* At the table's first use. Returns the shared table's operations, or null for good. */
HIDDEN const struct table_operations *atomrt_settle_sharing(void);

/* If ATOMRT_SHARE names a table, calls `share` with it, and stops the process if that fails. */
HIDDEN void atomrt_obey_share_variable(const char *(*share)(const char *name));

/* Whether ATOMRT_SAY_LOCK_FREE is 1. */
HIDDEN bool atomrt_is_told_to_say_lock_free(void);

#else

static inline const char *atomrt_share_own_table(const char *name)
{
    (void)name;
    return "the shared table is only for Linux's own layer";
}

#define atomrt_reason_for_sharing() ((const char *)NULL)
#define atomrt_settle_sharing() ((const struct table_operations *)NULL)
#define atomrt_obey_share_variable(share) (void)(share)
#define atomrt_is_told_to_say_lock_free() false

#endif

#endif
