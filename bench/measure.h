#ifndef ATOMRT_BENCH_MEASURE_H
#define ATOMRT_BENCH_MEASURE_H

#include "progress.h"
#include "runner.h"

/* Fills in one result for each library that serves this work, and returns how many. */
size_t measure(struct work work, struct method method, struct runner *runners, size_t count,
               struct result *results, const struct progress *progress);

#endif
