#include "team.h"

#include "tools/common.h"

#include <sched.h>
#include <string.h>

enum { PATIENCE_SECONDS = 10, BILLION = 1000 * 1000 * 1000 };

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

bool run_team(void (*run)(void *item), void *items, size_t item_size, unsigned count,
              int64_t expected_ns)
{
    struct team *team = allocate_pages(sizeof *team + count * sizeof(struct member));
    team->run = run;
    team->absent = count;
    for (unsigned i = 0; i < count; i++) {
        struct member *member = &team->members[i];
        *member = (struct member){.team = team, .index = i, .item = (char *)items + i * item_size};
        start_thread(&member->thread, take_part, member);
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
    free_pages(team);
    return true;
}
