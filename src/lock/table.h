/* Objects that the hardware cannot update by itself. Orders arrive as the ABI's integers. */
#ifndef ATOMRT_LOCK_TABLE_H
#define ATOMRT_LOCK_TABLE_H

#include "base/calls.h"

#if __STDC_HOSTED__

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

#else

HIDDEN load_function atomrt_section_load;
HIDDEN store_function atomrt_section_store;
HIDDEN exchange_function atomrt_section_exchange;
HIDDEN compare_exchange_function atomrt_section_compare_exchange;

#define TABLE_CALL(name, size) atomrt_section_##name

#endif

#define table_load(size, ...) TABLE_CALL(load, size)(size, __VA_ARGS__)
#define table_store(size, ...) TABLE_CALL(store, size)(size, __VA_ARGS__)
#define table_exchange(size, ...) TABLE_CALL(exchange, size)(size, __VA_ARGS__)
#define table_compare_exchange(size, ...) TABLE_CALL(compare_exchange, size)(size, __VA_ARGS__)

#endif
