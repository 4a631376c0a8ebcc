#include "progress.h"

#include "array.h"
#include "report.h"
#include "system.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

static const char clear_line[] = "\r\033[K";

static double effort_of(const struct options *options, size_t index)
{
    /* Making and checking an array takes about this long for each byte. */
    const double byte_ns = 0.5;
    struct work work = options->works[index];
    return (double)sample_duration(work, options->method) +
           (has_array(&work) ? byte_ns * (double)array_memory(work, 0) : 0);
}

struct progress start_progress(const struct options *options)
{
    struct progress progress = {.options = options, .start = now_ns()};
    for (size_t i = 0; i < options->work_count; i++)
        progress.all_effort += effort_of(options, i);
    return progress;
}

static void print_time_left(const struct progress *progress, double share)
{
    enum { SHORTEST_SHOWN_RUN = 10, MINUTE = 60, HOUR = 60 * MINUTE };
    double effort = progress->done_effort + share * effort_of(progress->options, progress->done);
    double elapsed = (double)(now_ns() - progress->start) / BILLION;
    double whole = effort > 0 ? elapsed * progress->all_effort / effort : 0;
    double left = whole - elapsed;
    if (whole < SHORTEST_SHOWN_RUN)
        return;
    if (left < 2 * MINUTE)
        fprintf(stderr, ", %.0f s left", ceil(left));
    else if (left < 2 * HOUR)
        fprintf(stderr, ", %.0f min left", left / MINUTE);
    else
        fprintf(stderr, ", %.1f h left", left / HOUR);
}

void show_progress(const struct progress *progress, double share)
{
    if (!has_terminal())
        return;
    const struct work *work = &progress->options->works[progress->done];
    char *series = describe_series(work);
    fprintf(stderr, "%s[%zu/%zu", clear_line, progress->done + 1, progress->options->work_count);
    print_time_left(progress, share);
    /* Short enough for 80 columns, since a line that wraps cannot be cleared. */
    fprintf(stderr, "] %zu bytes, %.38s", work->object.size, series);
    free(series);
}

void finish_work(struct progress *progress)
{
    progress->done_effort += effort_of(progress->options, progress->done++);
    if (progress->done == progress->options->work_count && has_terminal())
        fputs(clear_line, stderr);
}
