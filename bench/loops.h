/* The timed loops. They change no value between calls, so that only the library is measured. */
#ifndef ATOMRT_BENCH_LOOPS_H
#define ATOMRT_BENCH_LOOPS_H

#include "work.h"

struct loop {
    struct work work;
    struct calls calls;
    void *object;
    unsigned char *values[2]; /* written in turn */
    unsigned char *seen;
    unsigned read_credit;
    unsigned turn;
};

void run_loop(struct loop *loop, unsigned operations);

#endif
