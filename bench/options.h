#ifndef ATOMRT_BENCH_OPTIONS_H
#define ATOMRT_BENCH_OPTIONS_H

#include "sample.h"

enum format { FORMAT_TABLE, FORMAT_CSV, FORMAT_JSON, FORMAT_SVG, FORMAT_COUNT };

/* What a chart's throughput is plotted against. */
enum across { ACROSS_SIZE, ACROSS_THREADS, ACROSS_COUNT };

/* Each library that is named, and atomrt, may run with every table. Three references follow. */
enum { MOST_NAMED = 8, TABLE_COUNT = 3, MOST_RUNNERS = (MOST_NAMED + 1) * TABLE_COUNT + 3 };

struct options {
    struct work *works;
    size_t work_count;
    struct method method;
    enum format format;
    enum across across;
    const char *stem; /* of the files to save, or null */
    bool references;
    char **libraries;                    /* ends with null */
    const char *tables[TABLE_COUNT + 1]; /* so does this */
};

/* Exits after --help, --version or a mistake. */
struct options parse_options(int argc, char **argv);

/* Leaves it out if there is no such call. */
void add_work(struct options *options, struct work work);

#endif
