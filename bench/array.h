/* The arrays of one sample. Workers touch their memory first, so that it lies on their own nodes.
 */
#ifndef ATOMRT_BENCH_ARRAY_H
#define ATOMRT_BENCH_ARRAY_H

#include "loops.h"

/* In bytes. */
struct layout {
    size_t stride;    /* from one object to the next */
    uint64_t spacing; /* from one worker's array to the next; 0 if they share one */
    uint64_t size;    /* of all arrays */
};

/* `lock_room` is what the library needs after each object. */
struct layout lay_out_arrays(struct work work, size_t lock_room);

/* The memory that a sample takes, for its arrays and its picks. */
uint64_t array_memory(struct work work, size_t lock_room);

/* Each worker zeroes its share of the objects, and draws its picks. */
void prepare_array(struct loop *loop, unsigned worker);

/* What one worker finds in its share afterwards. */
struct findings {
    bool is_torn;
    bool misses_write;
    uint64_t balance; /* its additions less the objects' sum; all workers' add up to 0 */
};

struct findings check_array(const struct loop *loop, unsigned worker, uint64_t operations);

#endif
