/* Who takes part, and under which names. */
#ifndef ATOMRT_BENCH_LINEUP_H
#define ATOMRT_BENCH_LINEUP_H

#include "options.h"
#include "runner.h"

/* Starts at most MOST_RUNNERS, the references last, and returns how many. */
size_t start_lineup(const struct options *options, struct runner *runners);

#endif
