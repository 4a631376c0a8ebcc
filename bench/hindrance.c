#include "hindrance.h"

#include "team.h"
#include "tools/common.h"

#include <pthread.h>
#include <sched.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

const char *const hindrance_names[] = {"nothing", "stopped", "inversion"};

enum {
    MILLISECOND = 1000 * 1000,
    HOLD_UP_NS = 10 * MILLISECOND,
    HOG_REST_NS = 2 * MILLISECOND,
    PERIOD_NS = MILLISECOND,
    LONGEST_SPIN_NS = 100 * MILLISECOND,
    NAP_NS = 20 * 1000,
    WRITER_BATCH = 256
};

enum { HOG_PRIORITY = 1, TIMED_PRIORITY, WATCHDOG_PRIORITY };

enum writer_state { WRITER_STARTING, WRITER_RUNNING, WRITER_STOPPED, WRITER_RELEASED };

/* One at a time, and static for hold_thread. No flag guards other data but `writer_state`.
 */
static struct scene {
    struct loop *timed, *writer;
    struct sample *sample;
    int64_t duration;
    pthread_t timed_thread, writer_thread;
    volatile int writer_state;
    volatile unsigned operations; /* odd during one */
    volatile unsigned cut_off;    /* the last that spun for too long */
    volatile bool is_over;
} scene;

struct role {
    void (*play)(void);
    int priority; /* under inversion; 0 is not real-time */
};

static void sleep_for(long nanoseconds)
{
    nanosleep(&(struct timespec){.tv_nsec = nanoseconds}, NULL);
}

static void time_one_operation(int64_t *total)
{
    scene.operations++;
    int64_t start = now_ns();
    run_loop(scene.timed, 1);
    int64_t latency = now_ns() - start;
    scene.operations++;
    count_latency(&scene.sample->histogram, latency);
    *total += latency;
    scene.sample->nanoseconds = (double)*total * 2 / scene.operations;
}

/* On one CPU a spinner could go on finding the lock taken, so the others wait until it is through.
 */
static void give_way(void)
{
    while (scene.cut_off && scene.cut_off == scene.operations)
        sleep_for(PERIOD_NS);
}

static void keep_writing(void)
{
    while (!scene.is_over) {
        give_way();
        run_loop(scene.writer, WRITER_BATCH);
        if (scene.writer_state != WRITER_RUNNING)
            __sync_lock_test_and_set(&scene.writer_state, WRITER_RUNNING);
    }
}

/* Waking early only lets a sample hold more stops. */
static void stay_stopped(int unused)
{
    (void)unused;
    scene.writer_state = WRITER_STOPPED;
    for (int64_t end = now_ns() + HOLD_UP_NS;
         scene.writer_state == WRITER_STOPPED && now_ns() < end;)
        sleep_for(NAP_NS);
}

static void write_between_stops(void)
{
    scene.writer_thread = pthread_self();
    __sync_synchronize();
    keep_writing();
}

/* Returns false if the writer has left its stop before this thread got to see it. */
static bool stop_writer(void)
{
    hold_thread(scene.writer_thread, stay_stopped);
    for (int64_t end = now_ns() + HOLD_UP_NS; now_ns() < end; sched_yield())
        if (scene.writer_state == WRITER_STOPPED)
            return true;
    return false;
}

static void time_beside_stops(void)
{
    int64_t total = 0;
    for (int64_t end = now_ns() + scene.duration; !scene.operations || now_ns() < end;) {
        while (scene.writer_state != WRITER_RUNNING)
            sched_yield();
        __sync_synchronize();
        if (stop_writer())
            time_one_operation(&total);
        __sync_bool_compare_and_swap(&scene.writer_state, WRITER_STOPPED, WRITER_RELEASED);
    }
    scene.is_over = true;
}

static int set_priority(pthread_t thread, int priority)
{
    return pthread_setschedparam(thread, priority ? SCHED_FIFO : SCHED_OTHER,
                                 &(struct sched_param){.sched_priority = priority});
}

static void require_priority(pthread_t thread, int priority)
{
    int error = set_priority(thread, priority);
    if (error)
        die(EXIT_USAGE, "cannot set a thread's priority: %s", strerror(error));
}

static void hog_the_cpu(void)
{
    while (!scene.is_over) {
        sleep_for(HOG_REST_NS);
        give_way();
        for (int64_t end = now_ns() + HOLD_UP_NS; now_ns() < end && !scene.is_over;) {
        }
    }
}

/* A real-time thread that spins for the writer would keep it off the CPU for ever. */
static void end_long_spins(void)
{
    unsigned watched = 0;
    for (int64_t since = 0; !scene.is_over; sleep_for(HOLD_UP_NS)) {
        if (scene.operations != watched) {
            watched = scene.operations;
            since = now_ns();
        } else if (watched % 2 && now_ns() - since >= LONGEST_SPIN_NS) {
            scene.cut_off = watched;
            set_priority(scene.timed_thread, 0);
        }
    }
}

static void *play_beside(void *role)
{
    ((const struct role *)role)->play();
    return NULL;
}

/* The others inherit this thread's one CPU. */
static void time_under_inversion(void)
{
    static struct role others[] = {
        {end_long_spins, WATCHDOG_PRIORITY}, {keep_writing, 0}, {hog_the_cpu, HOG_PRIORITY}};
    pthread_t threads[COUNT_OF(others)];
    scene.timed_thread = pthread_self();
    require_priority(scene.timed_thread, TIMED_PRIORITY);
    for (size_t i = 0; i < COUNT_OF(others); i++) {
        start_thread(&threads[i], play_beside, &others[i]);
        require_priority(threads[i], others[i].priority);
    }
    while (scene.writer_state != WRITER_RUNNING)
        sleep_for(PERIOD_NS);
    int64_t total = 0;
    for (int64_t end = now_ns() + scene.duration; !scene.operations || now_ns() < end;) {
        require_priority(scene.timed_thread, TIMED_PRIORITY);
        sleep_for(PERIOD_NS);
        time_one_operation(&total);
    }
    scene.is_over = true;
    for (size_t i = 0; i < COUNT_OF(others); i++)
        pthread_join(threads[i], NULL);
}

static void *try_top_priority(void *error)
{
    *(int *)error = set_priority(pthread_self(), WATCHDOG_PRIORITY);
    return NULL;
}

bool can_invert_priorities(void)
{
    pthread_t thread;
    int error = 0;
    start_thread(&thread, try_top_priority, &error);
    pthread_join(thread, NULL);
    return error == 0;
}

static void play_in_team(void *role)
{
    play_beside(role);
}

bool time_hindered(struct loop *timed, struct loop *writer, int64_t duration, struct sample *sample)
{
    static struct role stopped[] = {{time_beside_stops, 0}, {write_between_stops, 0}};
    static struct role inversion[] = {{time_under_inversion, TIMED_PRIORITY}};
    scene = (struct scene){timed, writer, sample, duration, .writer_state = WRITER_STARTING};
    sample->slowest_share = 1;
    if (timed->work.hindrance == HINDRANCE_INVERSION)
        return run_team(WORKERS_THREADS, play_in_team, inversion, sizeof *inversion,
                        COUNT_OF(inversion), duration);
    return run_team(WORKERS_THREADS, play_in_team, stopped, sizeof *stopped, COUNT_OF(stopped),
                    duration);
}
