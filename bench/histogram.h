/* Latencies, counted in buckets an eighth of a power of two wide. */
#ifndef ATOMRT_BENCH_HISTOGRAM_H
#define ATOMRT_BENCH_HISTOGRAM_H

#include "base/base.h"

enum { STEPS = 8, BUCKETS = 40 * STEPS };

struct histogram {
    uint64_t counts[BUCKETS];
    int64_t longest;
};

INLINE void count_latency(struct histogram *histogram, int64_t nanoseconds)
{
    size_t bucket = (size_t)nanoseconds;
    if (nanoseconds >= STEPS) {
        unsigned shift = 60 - (unsigned)__builtin_clzll((uint64_t)nanoseconds);
        bucket = (size_t)shift * STEPS + (size_t)(nanoseconds >> shift);
    }
    histogram->counts[bucket < BUCKETS ? bucket : BUCKETS - 1]++;
    if (nanoseconds > histogram->longest)
        histogram->longest = nanoseconds;
}

void add_histogram(struct histogram *sum, const struct histogram *part);

/* The start of the bucket that holds the latency which `share` of all are within. */
double quantile(const struct histogram *histogram, double share);

#endif
