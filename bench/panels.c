#include "panels.h"

#include "tools/common.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { PLOT_LEFT = 56, PLOT_TOP = 28, PLOT_WIDTH = 360, PLOT_HEIGHT = 200 };

/* Heights are base-10 logarithms. Across go base-2 ones of sizes or threads, or the quantiles. */
struct range {
    double least, most;
};

struct axes {
    struct range across, up;
    enum across quantity; /* of a throughput panel */
};

static const struct range EMPTY = {INFINITY, -INFINITY};

static void widen(struct range *range, double value)
{
    *range = (struct range){fmin(range->least, floor(value)), fmax(range->most, ceil(value))};
}

static struct range at_least_one_step(struct range range)
{
    return range.least > range.most
               ? (struct range){1, 2}
               : (struct range){range.least, fmax(range.most, range.least + 1)};
}

static double share_of(struct range range, double value)
{
    return (value - range.least) / (range.most - range.least);
}

static double x_of(struct axes axes, double place)
{
    return PLOT_LEFT + PLOT_WIDTH * share_of(axes.across, place);
}

static double y_of(struct axes axes, double level)
{
    return PLOT_TOP + PLOT_HEIGHT * (1 - share_of(axes.up, level));
}

/*
 * Okabe and Ito's colours, which stay distinct with colour blindness. References are thin and
 * dashed.
 */
void open_style(const struct report *report, size_t index)
{
    static const char *const colours[] = {"#0072b2", "#d55e00", "#009e73",
                                          "#cc79a7", "#e69f00", "#56b4e9"};
    static const char *const greys[] = {"#000", "#666", "#999"};
    static const char *const dashes[] = {"2 3", "6 3", "9 3 2 3"};
    size_t place = (report->runner_count - 1 - index) % COUNT_OF(greys);
    if (report->runners[index].library.path)
        printf("<g stroke='%s' fill='%s' stroke-width='2'>", colours[index % COUNT_OF(colours)],
               colours[index % COUNT_OF(colours)]);
    else
        printf("<g stroke='%s' fill='none' stroke-dasharray='%s'>", greys[place], dashes[place]);
}

static void print_frame(const char *title, const char *across)
{
    enum { FONT_SIZE = 12, LETTERS_THAT_FIT = 60 };
    printf("<text x='16' y='%d' font-weight='bold' font-size='%.3g'>%s</text>\n", PLOT_TOP - 11,
           FONT_SIZE * fmin(1, LETTERS_THAT_FIT / (double)strlen(title)), title);
    printf("<text x='%d' y='%d' text-anchor='middle'>%s</text>\n", PLOT_LEFT + PLOT_WIDTH / 2,
           PLOT_TOP + PLOT_HEIGHT + 32, across);
}

static void print_level(struct axes axes, int level, double number, const char *unit)
{
    printf("<path d='M%d %.1fh%d' stroke='#ddd'/><text x='%d' y='%.1f' "
           "text-anchor='end'>%g%s</text>\n",
           PLOT_LEFT, y_of(axes, level), PLOT_WIDTH, PLOT_LEFT - 8, y_of(axes, level) + 4, number,
           unit);
}

static void print_column(struct axes axes, double place, const char *label)
{
    printf("<path d='M%.1f %dv%d' stroke='#eee'/><text x='%.1f' y='%d' "
           "text-anchor='middle'>%s</text>\n",
           x_of(axes, place), PLOT_TOP, PLOT_HEIGHT, x_of(axes, place), PLOT_TOP + PLOT_HEIGHT + 16,
           label);
}

/* Starts as all zeros, which no point of a plot is. */
struct pen {
    double x, y;
};

static void draw_to(struct pen *pen, struct axes axes, double place, double level)
{
    struct pen next = {x_of(axes, place), y_of(axes, level)};
    if (pen->x > 0)
        printf("<path d='M%.1f %.1fL%.1f %.1f'/>", pen->x, pen->y, next.x, next.y);
    printf("<circle cx='%.1f' cy='%.1f' r='1.5'/>", next.x, next.y);
    *pen = next;
}

typedef void line_printer(struct axes axes, const struct library *library, struct span span);

static void print_lines(const struct report *report, struct axes axes, struct span span,
                        line_printer *print_line)
{
    /* Backwards, so that the first library is drawn on top. */
    for (size_t i = report->runner_count; i-- > 0;) {
        open_style(report, i);
        print_line(axes, &report->runners[i].library, span);
        puts("</g>");
    }
}

static bool is_plotted(const struct result *result, const struct library *library)
{
    return result->verdict == VERDICT_OK && result->library == library;
}

static double throughput_level(const struct result *result)
{
    return log10(1000 / result->nanoseconds);
}

static size_t quantity_of(struct axes axes, const struct result *result)
{
    return axes.quantity == ACROSS_THREADS ? result->work.threads : result->work.object.size;
}

static void print_throughput_line(struct axes axes, const struct library *library, struct span span)
{
    struct pen pen = {0};
    /* They may have been given in any order. */
    for (size_t quantity = 1; quantity <= (size_t)1 << (int)axes.across.most; quantity++)
        for (const struct result *result = span.first; result < span.end; result++)
            if (quantity_of(axes, result) == quantity && is_plotted(result, library))
                draw_to(&pen, axes, log2((double)quantity), throughput_level(result));
}

static void print_throughput_frame(enum across quantity, const struct work *work)
{
    if (quantity == ACROSS_SIZE) {
        char *series = describe_series(work);
        print_frame(series, "object size in bytes");
        free(series);
        return;
    }
    char *objects = describe_objects(work);
    char *setting = format_text("%zu bytes, %s", work->object.size, objects);
    char *title = describe_calls(work, setting);
    print_frame(title, workers_names[work->workers]);
    free(title);
    free(setting);
    free(objects);
}

void print_throughput_panel(const struct report *report, struct span span)
{
    struct axes axes = {EMPTY, EMPTY, report->across};
    for (size_t i = 0; i < report->result_count; i++) {
        const struct result *result = &report->results[i];
        if (has_throughput(result))
            widen(&axes.across, log2((double)quantity_of(axes, result)));
        if (has_throughput(result) && result->verdict == VERDICT_OK)
            widen(&axes.up, throughput_level(result));
    }
    axes.across = at_least_one_step(axes.across);
    axes.up = at_least_one_step(axes.up);

    print_throughput_frame(axes.quantity, &span.first->work);
    for (int level = (int)axes.up.least; level <= (int)axes.up.most; level++)
        print_level(axes, level, pow(10, level), "");
    int step = axes.across.most - axes.across.least > 8 ? 2 : 1;
    for (int place = (int)axes.across.least; place <= (int)axes.across.most; place += step) {
        char label[16];
        snprintf(label, sizeof label, "%d", 1 << place);
        print_column(axes, place, label);
    }
    print_lines(report, axes, span, print_throughput_line);
}

/* A coarse clock can give 0. */
static double latency_level(const struct result *result, size_t quantile)
{
    return log10(fmax(result->latency[quantile], 1));
}

static void print_latency_line(struct axes axes, const struct library *library, struct span span)
{
    struct pen pen = {0};
    for (const struct result *result = span.first; result < span.end; result++)
        for (size_t i = 0; is_plotted(result, library) && i < QUANTILE_COUNT; i++)
            draw_to(&pen, axes, (double)i, latency_level(result, i));
}

void print_latency_panel(const struct report *report, struct span span)
{
    static const char *const quantiles[QUANTILE_COUNT] = {"median", "99%", "99.9%", "worst"};
    static const char *const units[] = {" ns", " &#181;s", " ms", " s"};
    struct axes axes = {.across = {0, QUANTILE_COUNT - 1}, .up = EMPTY};
    for (size_t i = 0; i < report->result_count; i++)
        if (report->results[i].has_latency && report->results[i].verdict == VERDICT_OK) {
            widen(&axes.up, latency_level(&report->results[i], 0));
            widen(&axes.up, latency_level(&report->results[i], QUANTILE_COUNT - 1));
        }
    axes.up = at_least_one_step(axes.up);

    char *title = describe_series(&span.first->work);
    char across[48];
    snprintf(across, sizeof across, "latency at %zu bytes", span.first->work.object.size);
    print_frame(title, across);
    free(title);
    for (int level = (int)axes.up.least; level <= (int)axes.up.most; level++) {
        int unit = (level >= 3) + (level >= 6) + (level >= 9);
        print_level(axes, level, pow(10, level - 3 * unit), units[unit]);
    }
    for (size_t i = 0; i < QUANTILE_COUNT; i++)
        print_column(axes, (double)i, quantiles[i]);
    print_lines(report, axes, span, print_latency_line);
}
