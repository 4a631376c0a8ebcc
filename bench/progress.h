/* A line on the terminal that says what is being measured, and how long is left. */
#ifndef ATOMRT_BENCH_PROGRESS_H
#define ATOMRT_BENCH_PROGRESS_H

#include "options.h"

/* Efforts are rough nanoseconds. The time that they have really taken so far sets the rate. */
struct progress {
    const struct options *options;
    size_t done; /* works */
    double done_effort, all_effort;
    int64_t start;
};

struct progress start_progress(const struct options *options);

/* `share` of the current work is done. */
void show_progress(const struct progress *progress, double share);

/* After the last work, this clears the line. */
void finish_work(struct progress *progress);

#endif
