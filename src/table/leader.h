/*
 * Several instances of the library in one process share the first one's table. What this file
 * describes is frozen: instances from every release read it. docs/table.md gives the rules.
 */
#ifndef ATOMRT_TABLE_LEADER_H
#define ATOMRT_TABLE_LEADER_H

#include "base/calls.h"

/* Later releases may append members, and read them only from a leader whose version has them. */
struct leader {
    uint32_t interface_version;
    const struct table_operations *(*operations)(void);
    void (*stay_loaded)(void);
    /* For pthread_atfork. Any may be null. */
    void (*before_fork)(void);
    void (*after_fork_in_parent)(void);
    void (*after_fork_in_child)(void);
    /* From version 2: what the functions of these names in atomrt/atomrt.h do for the table. */
    bool (*prepare)(void);
    const char *(*table_name)(void);
    const char *(*table_reason)(void);
    /* From version 3, likewise. Such a leader also obeys ATOMRT_SHARE for the whole process. */
    const char *(*share)(const char *name);
    /* From version 4: what atomrt_table_build answers. */
    const char *table_build;
};

/* Returns the process's leader, which is `candidate` if there was none. May change errno. */
HIDDEN const struct leader *atomrt_elect_leader(const struct leader *candidate);

#endif
