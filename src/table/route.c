/*
 * Joining the process's table, at load time or at the first call if that comes sooner, and filling
 * in the routes to it.
 */
#include "detectors/detectors.h"
#include "os/instances.h"
#include "table/choice.h"
#include "table/leader.h"
#include "table/routes.h"
#include "table/shared/integers.h"
#include "table/shared/shared.h"
#include "table/slots/fork.h"

#include <errno.h>
#include <string.h>
#if SYSTEM_FORKS
#include <pthread.h>
#endif

static const struct table_operations *operations(void)
{
    return atomrt_annotate_table(atomrt_own_operations());
}

static void stay_loaded(void)
{
    int saved_errno = errno;
    atomrt_pin_module();
    atomrt_hook_forks();
    errno = saved_errno;
}

/*
 * Unloading would forget the request. A first call that precedes our constructor obeys the variable
 * without this, since it may come from the allocator, which dlopen calls.
 */
static COLD const char *share_for_good(const char *name)
{
    const char *problem = atomrt_share_own_table(name);
    if (!problem)
        stay_loaded();
    return problem;
}

/*
 * Followers register the leader's fork handlers. We offer only the child's: if a follower were
 * unloaded between the parent's two, the gate would stay closed.
 */
static const struct leader this_instance = {
    .interface_version = 4,
    .operations = operations,
    .stay_loaded = stay_loaded,
    .after_fork_in_child = atomrt_after_fork_in_child,
    .prepare = atomrt_prepare_own_table,
    .table_name = atomrt_own_table_name,
    .table_reason = atomrt_own_table_reason,
    .share = share_for_good,
    .table_build = TABLE_BUILD,
};

/* Every instance registers, because each dlmopen namespace has its own list of handlers. */
static void register_fork_handlers(const struct leader *leader)
{
#if SYSTEM_FORKS
    if (leader == &this_instance && atomrt_module_is_permanent())
        atomrt_hook_forks();
    else if (leader != &this_instance || SYSTEM_DROPS_FORK_HANDLERS)
        pthread_atfork(leader->before_fork, leader->after_fork_in_parent,
                       leader->after_fork_in_child);
#else
    (void)leader;
#endif
}

static const struct leader *joined;

static COLD const struct leader *join(void)
{
    /* Acquire and release hand over the leader's relocated function table. */
    const struct leader *leader = word_load(&joined, ORDER_ACQUIRE);
    if (leader)
        return leader;

    int saved_errno = errno;
    atomrt_hide_races(atomrt_slots, sizeof atomrt_slots);
#ifdef ATOMRT_TABLE_WIDE
    atomrt_hide_races(atomrt_stages, sizeof atomrt_stages);
#endif
    atomrt_find_detectors();
    leader = atomrt_elect_leader(&this_instance);
    if (word_replace(&joined, 0, (uintptr_t)leader, ORDER_ACQ_REL))
        register_fork_handlers(leader);
    errno = saved_errno;
    return leader;
}

/* Used, because port_read_flag may name it in assembly. */
__attribute__((used)) bool atomrt_says_lock_free;

static void obey_say_variable(void)
{
    if (atomrt_is_told_to_say_lock_free() && strcmp(atomrt_name_table(), "shared") == 0)
        write_once(sizeof atomrt_says_lock_free, &atomrt_says_lock_free, true);
}

/* Joining is not safe in a signal handler, so do it before the program can install one. */
COLD void atomrt_join_at_load(void)
{
    atomrt_start_sanitizers();
    const struct leader *leader = join();
    /* An older leader does not know the variable, which must not go unheeded. */
    if (leader == &this_instance || leader->interface_version < 3)
        atomrt_obey_share_variable(atomrt_share_table);
    obey_say_variable();
    if (leader == &this_instance && atomrt_choose_table())
        atomrt_prepare_table();
}

/* Not done at load time, because it detects the CPU, which is slow in a virtual machine. */
static COLD void fill_routes(void)
{
    const struct leader *leader = join();
    bool is_direct = leader == &this_instance && !detector_is_attached();
    /* The leader may be an older release, or in a namespace that hides the sanitizer from it. */
    const struct table_operations *forwarded =
        is_direct ? NULL : atomrt_annotate_table(leader->operations());
    for (size_t size_class = 0; size_class < CLASS_COUNT; size_class++)
        set_route(&atomrt_table_routes[size_class],
                  is_direct ? atomrt_operations_for_class(size_class) : *forwarded);
    if (is_direct)
        atomrt_admit_integers(SYSTEM_SHARES_TABLES && atomrt_settle_sharing()
                                  ? &atomrt_shared_detour_bits
                                  : &atomrt_locked_detour_bits);
}

static COLD const struct table_operations *filled_route(size_t size)
{
    fill_routes();
    return &atomrt_table_routes[class_of(size)];
}

DEFINE_FORWARDERS(first, filled_route)

/* Each route starts with functions that fill all of them in. */
struct table_operations atomrt_table_routes[CLASS_COUNT] = {
    [0 ... CLASS_COUNT - 1] = FORWARDERS(first),
};

static const char older_release_leads[] = "a copy of an older release leads";

/* Leaders of version 1 have a table of the portable kind, and none of these functions. */
bool atomrt_prepare_table(void)
{
    fill_routes();
    return join()->interface_version >= 2 && join()->prepare();
}

COLD const char *atomrt_name_table(void)
{
    return join()->interface_version >= 2 ? join()->table_name() : "portable";
}

COLD const char *atomrt_explain_table(void)
{
    return join()->interface_version >= 2 ? join()->table_reason() : older_release_leads;
}

COLD const char *atomrt_name_build(void)
{
    return join()->interface_version >= 4 ? join()->table_build : "unknown";
}

COLD const char *atomrt_share_table(const char *name)
{
    const char *problem =
        join()->interface_version >= 3 ? join()->share(name) : older_release_leads;
    obey_say_variable();
    return problem;
}
