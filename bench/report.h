#ifndef ATOMRT_BENCH_REPORT_H
#define ATOMRT_BENCH_REPORT_H

#include "measure.h"

struct report {
    struct method method;
    enum across across;
    const struct runner *runners;
    size_t runner_count;
    const struct result *results; /* series by series, then size by size */
    size_t result_count;
};

extern const char *const verdict_names[];

/* The caller frees these. A series is its calls, with its workers and objects as the setting. */
char *describe_series(const struct work *work);
char *describe_objects(const struct work *work);
char *describe_calls(const struct work *work, const char *setting);
char *describe_machine(void);

void print_table(const struct report *report);
void print_csv(const struct report *report);
void print_json(const struct report *report);
void print_chart(const struct report *report);

#endif
