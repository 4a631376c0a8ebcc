/*
 * Pinned threads or processes that start together. The caller only waits, so the process is never
 * single-threaded.
 */
#ifndef ATOMRT_BENCH_TEAM_H
#define ATOMRT_BENCH_TEAM_H

#include "system.h"
#include "work.h"

/* Dies if it cannot. */
void start_thread(pthread_t *thread, void *(*run)(void *), void *argument);

/* As allocate_pages and free_pages, for memory that such workers write. The second zeroes it. */
void *reserve_for(enum workers workers, size_t size);
void *allocate_for(enum workers workers, size_t size);
void free_for(enum workers workers, void *pages);

/*
 * Calls `run` with each of `count` items of `item_size` bytes. Returns false if some thread is
 * still running long after `expected_ns`; everything it uses must then be left alone for good.
 */
bool run_team(enum workers workers, void (*run)(void *item), void *items, size_t item_size,
              unsigned count, int64_t expected_ns);

#endif
