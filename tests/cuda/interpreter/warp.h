/* The collectives, by the PTX manual. Lanes are threads like any other, and meet only in these. */
#ifndef TESTS_PTX_WARP_H
#define TESTS_PTX_WARP_H

#include "module.h"

/*
 * PTX does not say which lanes are active together. Here they are those that reach the instruction
 * while the first of them lingers, which is for a random time, or for long if this is set.
 */
extern bool lanes_stay_together;

uint32_t gather_active_lanes(const struct instruction *at);

struct outcome {
    u16 value;
    bool predicate;
};

/* Waits for the other lanes. The sources are the instruction's, and end with the mask. */
struct outcome run_collective(const struct instruction *at, const u16 *sources, size_t count);

#endif
