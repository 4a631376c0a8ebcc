/*
 * Priority inversion on one CPU. A background thread keeps storing a pose, and a middle one keeps
 * it off the CPU for 10 ms at a time, often in mid-store. A real-time thread stores the same pose
 * every millisecond, and times that. This is ordinary C11, and runs on any libatomic.
 */
#ifndef _GNU_SOURCE
#define _GNU_SOURCE
#endif
#include <dlfcn.h>
#include <pthread.h>
#include <sched.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum { SAMPLES = 3000, MILLISECOND = 1000 * 1000, MIDDLE_PRIORITY = 10, HIGH_PRIORITY = 20 };

struct pose {
    double position[3];
    double rotation[4];
};

static _Atomic struct pose pose;
static atomic_int is_over;

static long long nanoseconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return now.tv_sec * 1000LL * MILLISECOND + now.tv_nsec;
}

static void sleep_for(long milliseconds)
{
    nanosleep(&(struct timespec){.tv_nsec = milliseconds * MILLISECOND}, NULL);
}

static void *keep_storing(void *unused)
{
    for (struct pose next = {{0}, {0}}; !is_over; next.position[0]++)
        atomic_store(&pose, next);
    return unused;
}

static void *hog_the_cpu(void *unused)
{
    while (!is_over) {
        sleep_for(2);
        for (long long start = nanoseconds(); nanoseconds() - start < 10LL * MILLISECOND;) {
        }
    }
    return unused;
}

static void require(int error, const char *what)
{
    if (error) {
        fprintf(stderr, "realtime: cannot %s: %s\n", what, strerror(error));
        exit(EXIT_FAILURE);
    }
}

static void make_real_time(pthread_t thread, int priority)
{
    struct sched_param parameters = {.sched_priority = priority};
    require(pthread_setschedparam(thread, SCHED_FIFO, &parameters),
            "get a real-time priority, which needs root or `ulimit -r 20`");
}

static int ascending(const void *left, const void *right)
{
    long long difference = *(const long long *)left - *(const long long *)right;
    return (difference > 0) - (difference < 0);
}

int main(void)
{
    static long long latencies[SAMPLES];
    /* Looked up, because other libraries lack it. <atomrt/atomrt.h> declares it. */
    int (*prepare)(void) = (int (*)(void))dlsym(RTLD_DEFAULT, "atomrt_prepare");
    int never_waits = prepare && prepare();

    cpu_set_t one_cpu;
    CPU_ZERO(&one_cpu);
    CPU_SET(sched_getcpu(), &one_cpu);
    require(pthread_setaffinity_np(pthread_self(), sizeof one_cpu, &one_cpu), "keep to one CPU");
    pthread_t writer;
    pthread_t hog;
    require(pthread_create(&writer, NULL, keep_storing, NULL), "start a thread");
    require(pthread_create(&hog, NULL, hog_the_cpu, NULL), "start a thread");
    make_real_time(pthread_self(), HIGH_PRIORITY);
    make_real_time(hog, MIDDLE_PRIORITY);

    for (int i = 0; i < SAMPLES; i++) {
        sleep_for(1);
        long long start = nanoseconds();
        atomic_store(&pose, ((struct pose){{i}, {0}}));
        latencies[i] = nanoseconds() - start;
    }
    is_over = 1;
    pthread_join(hog, NULL);
    pthread_join(writer, NULL);

    qsort(latencies, SAMPLES, sizeof *latencies, ascending);
    const long long *percentile_99 = &latencies[SAMPLES * 99 / 100];
    printf("a real-time store takes %.1f us at the 99th percentile, and %.1f us at worst%s\n",
           (double)*percentile_99 / 1e3, (double)latencies[SAMPLES - 1] / 1e3,
           never_waits ? "; nothing waits" : "");
    return EXIT_SUCCESS;
}
