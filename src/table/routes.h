/* The way into the process's table. */
#ifndef ATOMRT_TABLE_ROUTES_H
#define ATOMRT_TABLE_ROUTES_H

#include "base/calls.h"

/* Sizes are classed in steps of 32 bytes, so that one jump reaches code made for the size. */
enum { CLASS_STEP = 32, LARGE_CLASS = 8, CLASS_COUNT };

INLINE size_t class_of(size_t size)
{
    size_t steps = (size - 1) / CLASS_STEP;
    if (LIKELY(steps < LARGE_CLASS))
        return steps;
    /* A branch costs the small sizes less than the conditional move that this prevents. */
    __asm__ volatile("");
    return LARGE_CLASS;
}

/* The functions of the process's one table, or stubs that find them. */
extern HIDDEN struct table_operations atomrt_table_routes[CLASS_COUNT];

/* Relaxed: every function that a route ever holds is right by itself. */
#define TABLE_CALL(name, size) \
    __atomic_load_n(&atomrt_table_routes[class_of(size)].name, __ATOMIC_RELAXED)

#endif
