/* What a traced run has shown. */
#ifndef ATOMRT_TOOLS_FINDINGS_H
#define ATOMRT_TOOLS_FINDINGS_H

#include "base/trace_log.h"
#include "tools/atomrt/commands.h"
#include "tools/atomrt/launch.h"

#include <stdio.h>

/* Calls that agree in function, size and mechanism, and for a site also in place. */
struct calls {
    const struct trace_record *record; /* one of those that they add up */
    uint64_t count;
    const char *module; /* null if the place is unknown */
    bool is_in_shared_memory;
};

struct call_list {
    struct calls *items; /* the busiest first */
    size_t count;
};

struct advice {
    const char *kind;
    char *text;
    const struct calls *site; /* the busiest that it concerns, or null */
};

struct findings {
    /* The caller of read_findings gives these. */
    const char *program;
    struct obstacle obstacle;
    bool is_still_running; /* some process that the program started */

    uint64_t total;
    uint64_t uncounted;
    unsigned loads;
    struct call_list functions;
    struct call_list sites;
    struct advice *advice;
    size_t advice_count;
};

/* The findings point into `log`, whose strings this terminates. */
void read_findings(struct findings *findings, struct trace_log *log);
void add_advice(struct findings *findings);
void free_findings(struct findings *findings);

void print_findings(FILE *stream, const struct findings *findings, const struct options *options);

#endif
