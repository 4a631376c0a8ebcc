/* The timed loops. They change no value between calls, so that only the library is measured. */
#ifndef ATOMRT_BENCH_LOOPS_H
#define ATOMRT_BENCH_LOOPS_H

#include "picks.h"

struct loop {
    struct work work;
    struct calls calls;
    unsigned char *object;    /* or an array's first */
    unsigned char *values[2]; /* written in turn */
    unsigned char *seen;
    unsigned read_credit;
    uint64_t turn; /* counts the writes */
    /* For an array. */
    size_t stride;
    struct pick *picks;
    size_t pick_count;
    size_t next_pick;
};

INLINE unsigned char *object_at(const struct loop *loop, size_t index)
{
    return loop->object + index * loop->stride;
}

void run_loop(struct loop *loop, unsigned operations);

#endif
