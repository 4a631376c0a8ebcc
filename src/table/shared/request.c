/* Whether the process shares its table. One word decides that, once. */
#include "table/shared/shared.h"

#include "detectors/detectors.h"
#include "table/shared/slot.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#if defined(__UCLIBC__)
#define C_LIBRARY "uclibc"
#elif defined(__GLIBC__)
#define C_LIBRARY "glibc"
#else
#define C_LIBRARY "musl" /* which has no macro */
#endif

/* For a process that used its own table first. */
#define STAYS_PRIVATE ((struct shared_table *)1)

struct shared_table *atomrt_shared_table;

/* So that a variable which the program later sets for its children has no effect on itself. */
static uint32_t has_read_variable;

/* Asked when the table is opened, so that a later question needs no system call. */
static uint32_t kernel_frees_mutexes;

/* Acquire hands over the mapping, and the word above. */
static struct shared_table *sharing_decision(void)
{
    return word_load(&atomrt_shared_table, ORDER_ACQUIRE);
}

static void furnish_table(void *mapping)
{
    struct shared_table *table = mapping;
    for (size_t i = 0; i < SHARED_SLOT_COUNT; i++)
        table->header.is_robust = atomrt_make_shared_mutex(&table->slots[i].mutex);
}

/* Succeeds even if another thread decides first. */
static const char *open_shared_table(const char *name)
{
    if (LACKS_SHARED_MUTEXES)
        return "the program is not linked with all of libpthread";
    struct table_header wanted = {
        .format = TABLE_FORMAT,
        .kind = {sizeof(void *), sizeof(pthread_mutex_t), PORT_STORED_NAME, C_LIBRARY}};
    append_text(wanted.name, name);
    void *table;
    const char *problem = atomrt_map_table_file(&wanted, furnish_table, &table);
    if (problem)
        return problem;
    atomrt_hide_races(table, TABLE_FILE_SIZE);
    word_announce(&kernel_frees_mutexes, atomrt_has_robust_futexes());
    /* Release: see sharing_decision. */
    if (!word_replace(&atomrt_shared_table, 0, (uintptr_t)table, ORDER_RELEASE))
        atomrt_unmap_table_file(table);
    return NULL;
}

COLD const char *atomrt_share_own_table(const char *name)
{
    if (!is_table_name(name))
        return TABLE_NAME_RULE;
    int saved_errno = errno;
    const char *problem = sharing_decision() ? NULL : open_shared_table(name);
    errno = saved_errno;
    if (problem)
        return problem;
    if (sharing_decision() == STAYS_PRIVATE)
        return "the process has already used a table of its own";
    return strcmp(sharing_decision()->header.name, name) == 0
               ? NULL
               : "the process already shares a table of another name";
}

COLD void atomrt_obey_share_variable(const char *(*share)(const char *name))
{
    const char *name = secure_getenv("ATOMRT_SHARE");
    const char *problem = name && *name ? share(name) : NULL;
    if (problem)
        atomrt_stop_unshared(problem);
    word_announce(&has_read_variable, true);
}

/* Another library's constructor may call before ours has run. Racing threads all obey. */
static void obey_unless_done(void)
{
    /* Acquire: whoever has read the variable has also acted on it. */
    if (!word_load(&has_read_variable, ORDER_ACQUIRE))
        atomrt_obey_share_variable(atomrt_share_own_table);
}

COLD const char *atomrt_reason_for_sharing(void)
{
    obey_unless_done();
    const struct shared_table *table = sharing_decision();
    if (!table || table == STAYS_PRIVATE)
        return NULL;
    /* Relaxed: see sharing_decision. */
    return table->header.is_robust && word_load(&kernel_frees_mutexes, ORDER_RELAXED)
               ? "the process has asked to share its table"
               : "the process has asked to share its table; without robust futexes, as under "
                 "QEMU's user mode, one that is killed may block the others";
}

COLD const struct table_operations *atomrt_settle_sharing(void)
{
    obey_unless_done();
    /* Relaxed: it hands nothing over. */
    word_replace(&atomrt_shared_table, 0, (uintptr_t)STAYS_PRIVATE, ORDER_RELAXED);
    return sharing_decision() == STAYS_PRIVATE ? NULL : &atomrt_shared_operations;
}

COLD bool atomrt_is_told_to_say_lock_free(void)
{
    const char *setting = secure_getenv("ATOMRT_SAY_LOCK_FREE");
    return setting && strcmp(setting, "1") == 0;
}
