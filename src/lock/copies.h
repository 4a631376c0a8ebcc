/*
 * Several copies of the library in one process share the first one's table. What this file
 * describes is frozen: copies from every release read it. docs/table.md gives the rules.
 */
#ifndef ATOMRT_LOCK_COPIES_H
#define ATOMRT_LOCK_COPIES_H

#include "lock/table.h"

/* Later releases may append members, and read them only from a leader whose version has them. */
struct leader {
    uint32_t version;
    const struct table_operations *(*operations)(void);
    void (*stay_loaded)(void);
    void (*before_fork)(void);
    void (*after_fork_in_parent)(void);
    void (*after_fork_in_child)(void);
};

/*
 * Each copy has an ELF note of this name and type. Its 4-byte descriptor is the distance from the
 * descriptor to the copy's pointer to the leader, which is null until someone fills it in.
 */
#define COPY_NOTE_NAME "atomrt"
#define COPY_NOTE_TYPE 1

/* Returns the process's leader, which becomes `candidate` if there is none yet. */
HIDDEN const struct leader *atomrt_elect_leader(const struct leader *candidate);

/* Keeps the module that holds this copy loaded until the process ends. */
HIDDEN void atomrt_stay_loaded(void);

#endif
