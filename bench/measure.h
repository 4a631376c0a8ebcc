#ifndef ATOMRT_BENCH_MEASURE_H
#define ATOMRT_BENCH_MEASURE_H

#include "work.h"

struct method {
    unsigned rounds;
    unsigned milliseconds; /* of one sample; 0 picks a time to suit the thread count */
    bool latency;
};

/* Fills in one result for each library that serves this work, and returns how many. */
size_t measure(struct work work, struct method method, struct library *libraries, size_t count,
               struct result *results);

/* Whether two threads get right answers for this size, through every call. */
enum verdict verify(size_t size, struct calls calls);

#endif
