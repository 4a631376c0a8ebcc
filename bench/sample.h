/* What runs in a library's own process. */
#ifndef ATOMRT_BENCH_SAMPLE_H
#define ATOMRT_BENCH_SAMPLE_H

#include "histogram.h"
#include "work.h"

struct method {
    unsigned rounds;
    unsigned milliseconds; /* of one sample; 0 picks a time to suit the work */
    bool latency;
};

struct sample {
    double nanoseconds;
    double slowest_share;
    struct histogram histogram;
};

/* In nanoseconds. */
int64_t sample_duration(struct work work, struct method method);

/* `lock_room` is the library's. */
enum verdict take_sample(struct work work, struct method method, struct calls calls,
                         size_t lock_room, struct sample *sample);

/* Whether two such workers get right answers for such an object, through every call. */
enum verdict verify(enum workers workers, struct extent extent, struct calls calls);

#endif
