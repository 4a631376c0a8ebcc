/*
 * Each library runs in a process of its own. Instances of atomrt in one process would share a
 * table, and a library that hangs or crashes would take the others with it.
 */
#ifndef ATOMRT_BENCH_RUNNER_H
#define ATOMRT_BENCH_RUNNER_H

#include "process.h"
#include "sample.h"

struct runner {
    struct library library; /* not loaded on this side */
    struct identity identity;
    enum verdict fate; /* once this is not OK, the process is gone */
    struct process process;
};

/* If the library cannot be loaded: says why and exits, or if it is optional returns false. */
bool start_runner(struct runner *runner, bool is_optional);
void stop_runner(struct runner *runner);

enum errand { ERRAND_FIND, ERRAND_VERIFY, ERRAND_SAMPLE };

struct reply {
    bool serves; /* false if a reference has nothing to say about this work */
    bool is_lock_free;
    enum verdict verdict;
    struct sample sample;
};

struct reply run_errand(struct runner *runner, enum errand errand, struct work work,
                        struct method method);

#endif
