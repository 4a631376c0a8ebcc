/* Throughput by size as SVG: a panel for each series, all on the same logarithmic axes. */
#include "report.h"

#include "tools/common.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    PANEL_WIDTH = 440,
    PANEL_HEIGHT = 280,
    PLOT_LEFT = 56,
    PLOT_TOP = 28,
    PLOT_WIDTH = 360,
    PLOT_HEIGHT = 200,
    LEGEND_ROW = 22,
    LEGEND_ITEM = 140,
    HEADING = 48
};

/* Base-2 logarithms of sizes, and base-10 ones of millions of operations a second. */
struct axes {
    double left, right, bottom, top;
};

static bool is_plotted(const struct result *result)
{
    return result->verdict == VERDICT_OK;
}

static double level_of(const struct result *result)
{
    return log10(1000 / result->nanoseconds);
}

static struct axes fit_axes(const struct report *report)
{
    struct axes axes = {INFINITY, -INFINITY, INFINITY, -INFINITY};
    for (const struct result *result = report->results;
         result < report->results + report->result_count; result++) {
        axes.left = fmin(axes.left, floor(log2((double)result->work.object.size)));
        axes.right = fmax(axes.right, ceil(log2((double)result->work.object.size)));
        axes.bottom = fmin(axes.bottom, is_plotted(result) ? floor(level_of(result)) : 1);
        axes.top = fmax(axes.top, is_plotted(result) ? ceil(level_of(result)) : 1);
    }
    axes.right = fmax(axes.right, axes.left + 1);
    axes.top = fmax(axes.top, axes.bottom + 1);
    return axes;
}

static double x_of(struct axes axes, double exponent)
{
    return PLOT_LEFT + PLOT_WIDTH * (exponent - axes.left) / (axes.right - axes.left);
}

static double y_of(struct axes axes, double level)
{
    return PLOT_TOP + PLOT_HEIGHT * (axes.top - level) / (axes.top - axes.bottom);
}

static void print_xml(const char *text)
{
    while (*text) {
        int plain = (int)strcspn(text, "<>&");
        char *piece = format_text("%.*s", plain, text);
        print_for_terminal(stdout, piece);
        free(piece);
        text += plain;
        if (*text)
            printf("&#%d;", *text++);
    }
}

/*
 * Okabe and Ito's colours, which stay distinct with colour blindness. References are thin and
 * dashed.
 */
static void open_style(const struct report *report, size_t index)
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

static void print_grid(struct axes axes)
{
    for (int level = (int)axes.bottom; level <= (int)axes.top; level++)
        printf("<path d='M%d %.1fh%d' stroke='#ddd'/><text x='%d' y='%.1f' "
               "text-anchor='end'>%g</text>\n",
               PLOT_LEFT, y_of(axes, level), PLOT_WIDTH, PLOT_LEFT - 8, y_of(axes, level) + 4,
               pow(10, level));
    int step = axes.right - axes.left > 8 ? 2 : 1;
    for (int exponent = (int)axes.left; exponent <= (int)axes.right; exponent += step)
        printf("<path d='M%.1f %dv%d' stroke='#eee'/><text x='%.1f' y='%d' "
               "text-anchor='middle'>%d</text>\n",
               x_of(axes, exponent), PLOT_TOP, PLOT_HEIGHT, x_of(axes, exponent),
               PLOT_TOP + PLOT_HEIGHT + 16, 1 << exponent);
    printf("<text x='%d' y='%d' text-anchor='middle'>object size in bytes</text>\n",
           PLOT_LEFT + PLOT_WIDTH / 2, PLOT_TOP + PLOT_HEIGHT + 32);
}

static void print_line(struct axes axes, const struct library *library, const struct result *first,
                       const struct result *end)
{
    const struct result *previous = NULL;
    /* Sizes may have been given in any order. */
    for (size_t size = 1; size <= LARGEST_SIZE; size++)
        for (const struct result *result = first; result < end; result++) {
            if (result->library != library || result->work.object.size != size ||
                !is_plotted(result))
                continue;
            double x = x_of(axes, log2((double)size));
            double y = y_of(axes, level_of(result));
            if (previous)
                printf("<path d='M%.1f %.1fL%.1f %.1f'/>",
                       x_of(axes, log2((double)previous->work.object.size)),
                       y_of(axes, level_of(previous)), x, y);
            printf("<circle cx='%.1f' cy='%.1f' r='1.5'/>", x, y);
            previous = result;
        }
}

static const struct result *end_of_series(const struct report *report, const struct result *first)
{
    const struct result *end = first;
    while (end < report->results + report->result_count && is_same_series(&first->work, &end->work))
        end++;
    return end;
}

static void print_heading(const struct report *report, size_t legend_columns)
{
    char *machine = describe_machine();
    puts("<text x='16' y='22' font-size='15' font-weight='bold'>Million operations a second "
         "(higher is better)</text><text x='16' y='39' fill='#555'>");
    print_xml(machine);
    puts("</text>");
    free(machine);
    for (size_t i = 0; i < report->runner_count; i++) {
        size_t x = 16 + i % legend_columns * LEGEND_ITEM;
        size_t y = HEADING + 12 + i / legend_columns * LEGEND_ROW;
        open_style(report, i);
        printf("<path d='M%zu %zuh26'/></g><text x='%zu' y='%zu'>", x, y, x + 32, y + 4);
        print_xml(report->runners[i].library.name);
        puts("</text>");
    }
}

void print_chart(const struct report *report)
{
    const struct result *last = report->results + report->result_count;
    size_t panels = 0;
    for (const struct result *first = report->results; first < last;
         first = end_of_series(report, first))
        panels++;
    size_t columns = panels > 1 ? 2 : 1;
    size_t width = columns * PANEL_WIDTH;
    size_t legend_columns = width / LEGEND_ITEM;
    size_t top =
        HEADING + (report->runner_count + legend_columns - 1) / legend_columns * LEGEND_ROW;
    size_t height = top + (panels + columns - 1) / columns * PANEL_HEIGHT;
    printf("<svg xmlns='http://www.w3.org/2000/svg' width='%zu' height='%zu' viewBox='0 0 %zu %zu' "
           "font-family='sans-serif' font-size='12'>\n<rect width='100%%' height='100%%' "
           "fill='#fff'/>\n",
           width, height, width, height);
    print_heading(report, legend_columns);

    struct axes axes = fit_axes(report);
    size_t panel = 0;
    for (const struct result *first = report->results, *end; first < last; first = end, panel++) {
        end = end_of_series(report, first);
        char *title = describe_series(&first->work);
        printf(
            "<g transform='translate(%zu %zu)'><text x='16' y='%d' font-weight='bold'>%s</text>\n",
            panel % columns * PANEL_WIDTH, top + panel / columns * PANEL_HEIGHT, PLOT_TOP - 11,
            title);
        free(title);
        print_grid(axes);
        /* Backwards, so that the first library is drawn on top. */
        for (size_t i = report->runner_count; i-- > 0;) {
            open_style(report, i);
            print_line(axes, &report->runners[i].library, first, end);
            puts("</g>");
        }
        puts("</g>");
    }
    puts("</svg>");
}
