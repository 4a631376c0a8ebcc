/* The four operations on byte buffers, as function types. Orders are the ABI's integers. */
#ifndef ATOMRT_BASE_CALLS_H
#define ATOMRT_BASE_CALLS_H

#include "base/base.h"

typedef void load_function(size_t size, void *object, void *result, int model);
typedef void store_function(size_t size, void *object, const void *desired, int model);
typedef void exchange_function(size_t size, void *object, const void *desired, void *old,
                               int model);
typedef int compare_exchange_function(size_t size, void *object, void *expected,
                                      const void *desired, int success_model, int failure_model);

/* Instances from different releases call each other through this: never change it. */
struct table_operations {
    load_function *load;
    store_function *store;
    exchange_function *exchange;
    compare_exchange_function *compare_exchange;
};

#endif
