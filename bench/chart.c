/* The SVG format: the throughput panels, then a latency panel for each work. */
#include "panels.h"
#include "tools/common.h"

#include <stdlib.h>
#include <string.h>

enum { LEGEND_ROW = 22, LEGEND_STROKE = 32, LETTER_WIDTH = 7, NARROWEST_ITEM = 140, HEADING = 48 };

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

static bool share_panel(const struct report *report, bool is_latency, struct work left,
                        struct work right)
{
    if (!is_latency && report->across == ACROSS_SIZE)
        left.object.size = right.object.size;
    if (!is_latency && report->across == ACROSS_THREADS)
        left.threads = right.threads;
    return is_same_series(&left, &right) && left.object.size == right.object.size;
}

/* Returns a copy in which each panel's results are together. A series' sizes already are. */
static struct result *gather_panels(const struct report *report)
{
    struct result *gathered = resize_array(NULL, report->result_count, sizeof *gathered);
    for (size_t count = 0; count < report->result_count; count++) {
        const struct result *next = &report->results[count];
        size_t after = count;
        while (report->across == ACROSS_THREADS && after > 0 &&
               !share_panel(report, false, gathered[after - 1].work, next->work))
            after--;
        size_t place = after > 0 ? after : count;
        memmove(gathered + place + 1, gathered + place, (count - place) * sizeof *gathered);
        gathered[place] = *next;
    }
    return gathered;
}

/* Moves on to the next panel of one kind, if there is one. */
static bool next_panel(const struct report *report, bool is_latency, struct span *span)
{
    const struct result *last = report->results + report->result_count;
    const struct result *first = span->end;
    while (first < last && !(is_latency ? first->has_latency : has_throughput(first)))
        first++;
    const struct result *end = first;
    while (end < last && share_panel(report, is_latency, first->work, end->work))
        end++;
    *span = (struct span){first, end};
    return first < last;
}

static size_t count_panels(const struct report *report, bool is_latency)
{
    size_t count = 0;
    for (struct span span = {.end = report->results}; next_panel(report, is_latency, &span);)
        count++;
    return count;
}

static size_t legend_item_width(const struct report *report, size_t most)
{
    size_t width = NARROWEST_ITEM;
    for (size_t i = 0; i < report->runner_count; i++) {
        size_t needed =
            LEGEND_STROKE + LETTER_WIDTH * (strlen(report->runners[i].library.name) + 1);
        width = needed > width ? needed : width;
    }
    return width < most ? width : most;
}

static void print_heading(const struct report *report, const char *title, size_t legend_columns,
                          size_t item_width)
{
    char *machine = describe_machine();
    printf("<text x='16' y='22' font-size='15' font-weight='bold'>%s</text>"
           "<text x='16' y='39' fill='#555'>\n",
           title);
    print_xml(machine);
    puts("</text>");
    free(machine);
    for (size_t i = 0; i < report->runner_count; i++) {
        size_t x = 16 + i % legend_columns * item_width;
        size_t y = HEADING + 12 + i / legend_columns * LEGEND_ROW;
        open_style(report, i);
        printf("<path d='M%zu %zuh26'/></g><text x='%zu' y='%zu'>", x, y, x + LEGEND_STROKE, y + 4);
        print_xml(report->runners[i].library.name);
        puts("</text>");
    }
}

static void print_gathered(const struct report *report)
{
    size_t latencies = count_panels(report, true);
    size_t panels = count_panels(report, false) + latencies;
    size_t columns = panels > 1 ? 2 : 1;
    size_t width = columns * PANEL_WIDTH;
    size_t item_width = legend_item_width(report, width);
    size_t legend_columns = width / item_width;
    size_t top =
        HEADING + (report->runner_count + legend_columns - 1) / legend_columns * LEGEND_ROW;
    size_t height = top + (panels + columns - 1) / columns * PANEL_HEIGHT;
    printf("<svg xmlns='http://www.w3.org/2000/svg' width='%zu' height='%zu' viewBox='0 0 %zu %zu' "
           "font-family='sans-serif' font-size='12'>\n<rect width='100%%' height='100%%' "
           "fill='#fff'/>\n",
           width, height, width, height);
    print_heading(
        report,
        latencies == 0 ? "Million operations a second (higher is better)"
        : latencies == panels
            ? "Latency of one operation (lower is better)"
            : "Million operations a second (higher is better), then latency (lower is better)",
        legend_columns, item_width);

    size_t panel = 0;
    for (int is_latency = false; is_latency <= true; is_latency++)
        for (struct span span = {.end = report->results}; next_panel(report, is_latency, &span);
             panel++) {
            printf("<g transform='translate(%zu %zu)'>", panel % columns * PANEL_WIDTH,
                   top + panel / columns * PANEL_HEIGHT);
            (is_latency ? print_latency_panel : print_throughput_panel)(report, span);
            puts("</g>");
        }
    puts("</svg>");
}

void print_chart(const struct report *report)
{
    struct report gathered = *report;
    struct result *results = gather_panels(report);
    gathered.results = results;
    print_gathered(&gathered);
    free(results);
}
