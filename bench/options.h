#ifndef ATOMRT_BENCH_OPTIONS_H
#define ATOMRT_BENCH_OPTIONS_H

#include "measure.h"

enum format { FORMAT_TABLE, FORMAT_CSV, FORMAT_JSON, FORMAT_SVG, FORMAT_COUNT };

struct options {
    struct work *works;
    size_t work_count;
    struct method method;
    enum format format;
    bool references;
    char **libraries; /* ends with null */
};

/* Exits after --help, --version or a mistake. */
struct options parse_options(int argc, char **argv);

#endif
