/*
 * Holds the exported symbols to a plain model, on one thread. It uses no C library, so the same
 * suite runs on Linux, on bare metal, through the bus shims and in the PTX interpreter.
 */
#ifndef TESTS_CONFORMANCE_H
#define TESTS_CONFORMANCE_H

#include "calls.h"

struct conformance {
    unsigned char *objects; /* what the library is given: aligned to 64, between guards if any */
    unsigned char *view;    /* the same bytes for plain access, if that address differs */
    size_t size;            /* of each of the memories here; a multiple of 64 */
    unsigned char *model;
    unsigned char *buffers[2]; /* values are placed at the very end of these */

    size_t every_size_up_to;
    size_t every_order_up_to; /* larger sizes take the orders in turn */
    unsigned long random_steps;
    uint32_t seed;

    /* Optional: whether the target serves this operation on this object at all. */
    bool (*accepts)(enum effect effect, size_t size, const void *object);
    void (*report)(const char *what, size_t size, size_t offset, int model);

    unsigned long checks;
    unsigned long failures;
};

/* Returns whether everything held. */
bool conformance_run(struct conformance *suite);

#endif
