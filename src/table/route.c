/*
 * Joining the process's table, at load time or at the first call if that comes sooner, and filling
 * in the routes to it.
 */
#include "detectors/detectors.h"
#include "os/instances.h"
#include "table/choice.h"
#include "table/leader.h"
#include "table/portable/integers.h"
#include "table/routes.h"
#include "table/slots/fork.h"

#include <errno.h>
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
 * Followers register the leader's fork handlers. We offer only the child's: if a follower were
 * unloaded between the parent's two, the gate would stay closed.
 */
static const struct leader this_instance = {
    .interface_version = 2,
    .operations = operations,
    .stay_loaded = stay_loaded,
    .after_fork_in_child = atomrt_after_fork_in_child,
    .prepare = atomrt_prepare_own_table,
    .table_name = atomrt_own_table_name,
    .table_reason = atomrt_own_table_reason,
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
    atomrt_find_detectors();
    leader = atomrt_elect_leader(&this_instance);
    if (word_replace(&joined, 0, (uintptr_t)leader, ORDER_ACQ_REL))
        register_fork_handlers(leader);
    errno = saved_errno;
    return leader;
}

/* Joining is not safe in a signal handler, so do it before the program can install one. */
COLD void atomrt_join_at_load(void)
{
    atomrt_start_sanitizers();
    if (join() == &this_instance && atomrt_choose_table())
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
        atomrt_admit_integers();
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
    return join()->interface_version >= 2 ? join()->table_reason()
                                          : "a copy of an older release leads";
}
