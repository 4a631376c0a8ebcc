#include "team.h"

#include "tools/common.h"

#include <sched.h>
#include <string.h>

enum { PATIENCE_SECONDS = 10 };

const char *const workers_names[] = {"threads", "processes"};

struct team {
    void (*run)(void *item);
    unsigned absent;
    struct member {
        struct team *team;
        pthread_t thread;
        unsigned index;
        void *item;
    } members[];
};

void start_thread(pthread_t *thread, void *(*run)(void *), void *argument)
{
    int error = pthread_create(thread, NULL, run, argument);
    if (error)
        die(EXIT_USAGE, "cannot start a thread: %s", strerror(error));
}

void *reserve_for(enum workers workers, size_t size)
{
    return workers == WORKERS_PROCESSES ? allocate_shared_pages(size) : allocate_pages(size);
}

void *allocate_for(enum workers workers, size_t size)
{
    return memset(reserve_for(workers, size), 0, size);
}

void free_for(enum workers workers, void *pages)
{
    (workers == WORKERS_PROCESSES ? free_shared_pages : free_pages)(pages);
}

static void *take_part(void *argument)
{
    struct member *member = argument;
    pin_this_thread(member->index);
    /* Not a pthread barrier, whose last arrival would get a head start while the others wake. */
    __sync_fetch_and_sub(&member->team->absent, 1);
    while (*(volatile unsigned *)&member->team->absent)
        sched_yield();
    member->team->run(member->item);
    return NULL;
}

static void *take_part_as_process(void *member)
{
    run_in_child(take_part, member);
    return NULL;
}

bool run_team(enum workers workers, void (*run)(void *item), void *items, size_t item_size,
              unsigned count, int64_t expected_ns)
{
    struct team *team = allocate_for(workers, sizeof *team + count * sizeof(struct member));
    team->run = run;
    team->absent = count;
    for (unsigned i = 0; i < count; i++) {
        struct member *member = &team->members[i];
        *member = (struct member){.team = team, .index = i, .item = (char *)items + i * item_size};
        start_thread(&member->thread,
                     workers == WORKERS_PROCESSES ? take_part_as_process : take_part, member);
    }

    /*
     * Counted in waits, so that neither a suspended process nor a changed clock looks like a hang.
     */
    int64_t waits_left = PATIENCE_SECONDS + expected_ns / BILLION;
    for (unsigned i = 0; i < count;) {
        if (join_within_a_second(team->members[i].thread))
            i++;
        else if (--waits_left == 0)
            return false;
    }
    free_for(workers, team);
    return true;
}
