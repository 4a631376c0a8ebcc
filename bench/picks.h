/*
 * A pick is one operation on an array: which object, and whether it is written. They are drawn
 * before the clock starts, since drawing one takes longer than most operations.
 */
#ifndef ATOMRT_BENCH_PICKS_H
#define ATOMRT_BENCH_PICKS_H

#include "work.h"

struct pick {
    uint32_t index : 31;
    uint32_t writes : 1;
};

/* How many one worker needs. It goes through them again and again. */
size_t count_picks(struct work work);

/* The same worker gets the same picks, for every library and in every round. */
void draw_picks(struct work work, unsigned worker, struct pick *picks);

#endif
