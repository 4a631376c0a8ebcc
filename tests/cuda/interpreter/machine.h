/*
 * Runs PTX on this process's memory. Every access takes effect at once, so ordering is not
 * modelled.
 */
#ifndef TESTS_PTX_MACHINE_H
#define TESTS_PTX_MACHINE_H

#include "module.h"

enum { MOST_GPU_THREADS = 6, STACK_BYTES = 1 << 15 };

u16 call_function(const struct function *function, const u16 *arguments, size_t count);

/* Runs run(0) to run(count - 1), and lets the seed choose who goes next at every shared access. */
void run_interleaved(size_t count, void (*run)(size_t index), uint32_t seed);

/* The upper half of the running thread's stack, which calls never reach. */
unsigned char *spare_stack(void);

/* If set, is told of each fence and each access that has an order. */
extern void (*observe)(const char *instruction);

#endif
