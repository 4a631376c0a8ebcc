#include "team.h"

#include "tools/common.h"

#include <sched.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum { PAGE = 4096, PATIENCE_SECONDS = 10, BILLION = 1000 * 1000 * 1000 };

struct team {
    void (*run)(void *item);
    unsigned absent;
    struct member {
        struct team *team;
        pthread_t thread;
        int cpu;
        void *item;
    } members[];
};

static cpu_set_t allowed_cpus(void)
{
    cpu_set_t cpus;
    if (sched_getaffinity(0, sizeof cpus, &cpus) != 0)
        die(EXIT_USAGE, "cannot find out which CPUs this process may use");
    return cpus;
}

unsigned usable_cpus(void)
{
    cpu_set_t cpus = allowed_cpus();
    return (unsigned)CPU_COUNT(&cpus);
}

int64_t now_ns(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (int64_t)now.tv_sec * BILLION + now.tv_nsec;
}

void *allocate_pages(size_t size)
{
    void *memory;
    if (posix_memalign(&memory, PAGE, size) != 0)
        die(EXIT_USAGE, "out of memory");
    return memset(memory, 0, size);
}

void start_thread(pthread_t *thread, void *(*run)(void *), void *argument)
{
    int error = pthread_create(thread, NULL, run, argument);
    if (error)
        die(EXIT_USAGE, "cannot start a thread: %s", strerror(error));
}

static void *take_part(void *argument)
{
    struct member *member = argument;
    cpu_set_t one;
    CPU_ZERO(&one);
    CPU_SET(member->cpu, &one);
    if (sched_setaffinity(0, sizeof one, &one) != 0)
        die(EXIT_USAGE, "cannot pin a thread to CPU %d", member->cpu);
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
    cpu_set_t cpus = allowed_cpus();
    int cpu = -1;
    for (unsigned i = 0; i < count; i++) {
        do
            cpu = (cpu + 1) % CPU_SETSIZE;
        while (!CPU_ISSET(cpu, &cpus));
        struct member *member = &team->members[i];
        *member = (struct member){.team = team, .cpu = cpu, .item = (char *)items + i * item_size};
        start_thread(&member->thread, take_part, member);
    }

    /*
     * Counted in waits, so that neither a suspended process nor a changed clock looks like a hang.
     */
    int64_t waits_left = PATIENCE_SECONDS + expected_ns / BILLION;
    for (unsigned i = 0; i < count;) {
        struct timespec deadline;
        clock_gettime(CLOCK_REALTIME, &deadline);
        deadline.tv_sec++;
        if (pthread_timedjoin_np(team->members[i].thread, NULL, &deadline) == 0)
            i++;
        else if (--waits_left == 0)
            return false;
    }
    free(team);
    return true;
}
