/* GPU threads as coroutines, in blocks and clusters. A seed chooses who goes next. */
#ifndef TESTS_PTX_THREADS_H
#define TESTS_PTX_THREADS_H

#include "module.h"

enum { STACK_BYTES = 1 << 17 };

struct barrier {
    size_t waiting;
    size_t round;
};

struct block {
    _Alignas(SLOT) unsigned char shared[SHARED_BYTES];
    size_t running; /* threads */
    struct barrier barrier;
    struct block *cluster; /* its first block */
    size_t cluster_size;
    struct barrier cluster_barrier;
};

#define EACH_LANE(lane, mask) \
    for (unsigned rest = (mask), lane; rest && (lane = (unsigned)__builtin_ctz(rest), 1); \
         rest &= rest - 1)

/* A lane's part in a collective. The last to come hands every member all the values. */
struct meeting {
    const struct instruction *at; /* null once it is over */
    uint32_t mask;
    uint32_t members;
    uint64_t values[WARP_SIZE];
};

struct warp {
    uint32_t live;
    struct thread *lanes[WARP_SIZE];
};

struct thread {
    _Alignas(64) unsigned char stack[STACK_BYTES];
    size_t stack_used;
    uint64_t specials[SPECIALS];
    struct block *block;
    struct warp *warp;
    struct meeting meeting;
    bool is_asleep;
};

extern struct thread *self;

/* Clusters extend along x. */
struct shape {
    unsigned grid[3];
    unsigned block[3];
    unsigned cluster;
};

/* Runs run(0) and so on, one for each thread. Only so many blocks are resident at a time. */
void run_grid(struct shape shape, void (*run)(size_t index), uint32_t seed);

/* The same for one block. */
void run_interleaved(size_t count, void (*run)(size_t index), uint32_t seed);

void let_others_run(void);

/* A sleeper is also woken when a lane of its warp ends. If all are asleep, the test fails. */
void sleep_until_woken(void);
void wake(struct thread *thread);

/* From the seed of the grid. */
uint32_t draw_random(void);

void wait_for_block(void);
void wait_for_cluster(void);

/* Ends every thread of the grid, as a trap does. */
__attribute__((noreturn)) void abandon_grid(void);
extern bool grid_was_abandoned;

/* The upper half of the running thread's stack, which calls never reach. */
unsigned char *spare_stack(void);

#endif
