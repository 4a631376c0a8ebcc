/* The suite's memories and reporting, where there is a C library. */
#ifndef TESTS_CONFORMANCE_HOSTED_H
#define TESTS_CONFORMANCE_HOSTED_H

#include "conformance.h"
#include "support/cases.h"

static inline void print_failure(const char *what, size_t size, size_t offset, int model)
{
    printf("# %s: size %zu, offset %zu, order %#x\n", what, size, offset, (unsigned)model);
}

static inline uint32_t chosen_seed(void)
{
    const char *seed = getenv("ATOMRT_TEST_SEED");
    return seed ? (uint32_t)strtoul(seed, NULL, 0) : 1;
}

static inline struct conformance hosted_suite(void)
{
    size_t size = (size_t)4 * page_size();
    return (struct conformance){
        .objects = guarded_pages(size),
        .size = size,
        .model = guarded_pages(size),
        .buffers = {guarded_pages(size), guarded_pages(size)},
        .every_size_up_to = 300,
        .every_order_up_to = repeats(100) < 100 ? 16 : 300,
        .random_steps = repeats(500000),
        .seed = chosen_seed(),
        .report = print_failure,
    };
}

#endif
