#include "histogram.h"

void add_histogram(struct histogram *sum, const struct histogram *part)
{
    for (size_t i = 0; i < BUCKETS; i++)
        sum->counts[i] += part->counts[i];
    if (part->longest > sum->longest)
        sum->longest = part->longest;
}

double quantile(const struct histogram *histogram, double share)
{
    uint64_t total = 0;
    for (size_t i = 0; i < BUCKETS; i++)
        total += histogram->counts[i];
    size_t bucket = 0;
    for (uint64_t seen = histogram->counts[0]; (double)seen < share * (double)total;)
        seen += histogram->counts[++bucket];
    uint64_t start =
        bucket < STEPS ? bucket : (uint64_t)(STEPS + bucket % STEPS) << (bucket / STEPS - 1);
    return (double)start;
}
