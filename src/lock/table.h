/* Objects that the hardware cannot update by itself. Orders arrive as the ABI's integers. */
#ifndef ATOMRT_LOCK_TABLE_H
#define ATOMRT_LOCK_TABLE_H

#include "core/base.h"

#if __STDC_HOSTED__

/* Copies from different releases call each other through this: never change it. */
struct table_operations {
    void (*load)(size_t size, void *object, void *result, int model);
    void (*store)(size_t size, void *object, const void *desired, int model);
    void (*exchange)(size_t size, void *object, const void *desired, void *old, int model);
    int (*compare_exchange)(size_t size, void *object, void *expected, const void *desired,
                            int success_model, int failure_model);
};

/* The functions of the process's one table, or stubs that find them. */
extern HIDDEN const struct table_operations *atomrt_table_route;

/* Relaxed: every value points at constants. */
#define TABLE_CALL(name) __atomic_load_n(&atomrt_table_route, __ATOMIC_RELAXED)->name

#else

HIDDEN void atomrt_section_load(size_t size, void *object, void *result, int model);
HIDDEN void atomrt_section_store(size_t size, void *object, const void *desired, int model);
HIDDEN void atomrt_section_exchange(size_t size, void *object, const void *desired, void *old,
                                    int model);
HIDDEN int atomrt_section_compare_exchange(size_t size, void *object, void *expected,
                                           const void *desired, int success_model,
                                           int failure_model);

#define TABLE_CALL(name) atomrt_section_##name

#endif

#define table_load TABLE_CALL(load)
#define table_store TABLE_CALL(store)
#define table_exchange TABLE_CALL(exchange)
#define table_compare_exchange TABLE_CALL(compare_exchange)

#endif
