/* The plots of an SVG chart, each drawn at the origin. Panels of one kind have the same axes. */
#ifndef ATOMRT_BENCH_PANELS_H
#define ATOMRT_BENCH_PANELS_H

#include "report.h"

enum { PANEL_WIDTH = 440, PANEL_HEIGHT = 280 };

/* The results that one panel shows. */
struct span {
    const struct result *first, *end;
};

INLINE bool has_throughput(const struct result *result)
{
    return result->work.hindrance == HINDRANCE_NONE;
}

/* Works that differ only in what the report plots against. */
void print_throughput_panel(const struct report *report, struct span span);

/* One work by quantile. */
void print_latency_panel(const struct report *report, struct span span);

/* Opens a group in the colour and the stroke of one runner. */
void open_style(const struct report *report, size_t index);

#endif
