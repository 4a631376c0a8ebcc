#ifndef ATOMRT_BENCH_REPORT_H
#define ATOMRT_BENCH_REPORT_H

#include "measure.h"

struct report {
    struct method method;
    const struct runner *runners;
    size_t runner_count;
    const struct result *results; /* series by series, then size by size */
    size_t result_count;
};

extern const char *const verdict_names[];

/* Such as "cas, 2 threads, shared, 95% reads". The caller frees these. */
char *describe_series(const struct work *work);
char *describe_machine(void);

void print_table(const struct report *report);
void print_csv(const struct report *report);
void print_json(const struct report *report);
void print_chart(const struct report *report);

#endif
