/* One kind of work, and what a library made of it. */
#ifndef ATOMRT_BENCH_WORK_H
#define ATOMRT_BENCH_WORK_H

#include "library.h"

#include <string.h>

enum { LARGEST_SIZE = 4096, LARGEST_OFFSET = 4095, MOST_ROUNDS = 101 };
enum { LONGEST_ARRAY = 2000 * 1000 * 1000, MOST_SKEW_PERCENT = 200 };

enum placement { PLACEMENT_SHARED, PLACEMENT_SEPARATE, PLACEMENT_PAGES, PLACEMENT_COUNT };
extern const char *const placement_names[PLACEMENT_COUNT];

/* What happens to an extra thread that keeps storing the object. */
enum hindrance { HINDRANCE_NONE, HINDRANCE_STOPPED, HINDRANCE_INVERSION, HINDRANCE_COUNT };
extern const char *const hindrance_names[HINDRANCE_COUNT];

/* Processes are forked from the library's runner, and their objects are in shared memory. */
enum workers { WORKERS_THREADS, WORKERS_PROCESSES, WORKERS_COUNT };
extern const char *const workers_names[WORKERS_COUNT];

struct work {
    enum call call;
    enum strength strength;
    enum placement placement;
    unsigned threads;
    unsigned read_percent; /* of the operations, how many are loads instead */
    struct extent object;
    enum hindrance hindrance;
    enum workers workers;
    unsigned array_length; /* 1 is a lone object */
    unsigned skew_percent; /* the exponent of Zipf's law, in hundredths; 0 picks objects evenly */
};

INLINE bool has_array(const struct work *work)
{
    return work->array_length > 1;
}

/* The values that are written repeat one byte, so that a mixture of two is easy to see. */
INLINE bool is_whole(const unsigned char *value, size_t size)
{
    return memcmp(value, value + 1, size - 1) == 0;
}

enum verdict { VERDICT_OK, VERDICT_LOST_UPDATES, VERDICT_TORN, VERDICT_HUNG, VERDICT_CRASHED };

INLINE bool is_timed(enum verdict verdict)
{
    return verdict != VERDICT_HUNG && verdict != VERDICT_CRASHED;
}

enum { QUANTILE_COUNT = 4 }; /* median, 99%, 99.9%, slowest */

struct result {
    struct work work;
    const struct library *library;
    enum verdict verdict;
    bool is_lock_free;
    double nanoseconds;   /* elapsed time over the operations of all threads: the median round */
    double spread;        /* the rounds' interquartile range, as a share of the median */
    double ratio;         /* to the first library's time; 0 if that hung */
    double slowest_share; /* the slowest thread's operations over the mean: the median round */
    bool has_latency;
    double latency[QUANTILE_COUNT];
};

/* Whether two works differ in size at most. */
INLINE bool is_same_series(const struct work *left, const struct work *right)
{
    return left->call == right->call && left->strength == right->strength &&
           left->placement == right->placement && left->threads == right->threads &&
           left->hindrance == right->hindrance && left->read_percent == right->read_percent &&
           left->object.offset == right->object.offset && left->workers == right->workers &&
           left->array_length == right->array_length && left->skew_percent == right->skew_percent;
}

#endif
