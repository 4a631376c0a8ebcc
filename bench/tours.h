/* The works that are run without being spelt out. */
#ifndef ATOMRT_BENCH_TOURS_H
#define ATOMRT_BENCH_TOURS_H

#include "options.h"

/* What the default tour has besides every size and operation on one thread. */
void add_contended_tour(struct options *options);

/* For --scaling. With no `threads` it goes from one to four times the CPUs. */
void add_scaling_tour(struct options *options, const unsigned *threads, size_t count);

#endif
