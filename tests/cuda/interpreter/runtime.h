/* What the interpreter's CUDA runtime has that NVIDIA's has not. */
#ifndef TESTS_PTX_RUNTIME_H
#define TESTS_PTX_RUNTIME_H

#include <stdbool.h>
#include <stddef.h>

/* If not negative, one call fails after so many have succeeded. */
extern int calls_before_failure;
extern int live_allocations;

/* The rest are weak, so that they are null on a GPU. These two are of the last launch. */
__attribute__((weak)) size_t count_locks_taken(void); /* different ones */
__attribute__((weak)) size_t count_atomic_accesses(void);

/* As a GPU mostly does. Otherwise the lanes that are active together are a random few. */
__attribute__((weak)) void keep_lanes_together(bool is_wanted);

#endif
