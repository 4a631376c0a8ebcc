#include "lineup.h"
#include "report.h"
#include "system.h"
#include "tools/common.h"

#include <stdlib.h>

const char tool_name[] = "atomrt-bench";

static void show_progress(const struct options *options, size_t done)
{
    if (!has_terminal())
        return;
    fputs("\r\033[K", stderr);
    if (done == options->work_count)
        return;
    char *series = describe_series(&options->works[done]);
    fprintf(stderr, "[%zu/%zu] %zu bytes, %.54s", done + 1, options->work_count,
            options->works[done].object.size, series);
    free(series);
}

/* Returns whether every result was right. */
static bool warn_of_wrong_results(const struct report *report)
{
    static const char *const faults[] = {NULL, "lost updates", "returned a torn value", "hung",
                                         "crashed"};
    bool all_right = true;
    for (const struct runner *runner = report->runners;
         runner < report->runners + report->runner_count; runner++)
        for (size_t i = 0; i < report->result_count; i++) {
            const struct result *result = &report->results[i];
            if (result->library == &runner->library && result->verdict != VERDICT_OK) {
                print_warning("%s %s, first at %zu bytes", runner->library.name,
                              faults[result->verdict], result->work.object.size);
                all_right = false;
                break;
            }
        }
    return all_right;
}

int main(int argc, char **argv)
{
    static void (*const printers[])(const struct report *) = {print_table, print_csv, print_json,
                                                              print_chart};
    static struct runner runners[MOST_RUNNERS];
    serve_if_started_to();
    struct options options = parse_options(argc, argv);
    struct report report = {.method = options.method,
                            .runners = runners,
                            .runner_count = start_lineup(&options, runners)};
    struct result *results =
        resize_array(NULL, options.work_count * report.runner_count, sizeof *results);
    report.results = results;
    for (size_t i = 0; i < options.work_count; i++) {
        show_progress(&options, i);
        report.result_count += measure(options.works[i], options.method, runners,
                                       report.runner_count, results + report.result_count);
    }
    show_progress(&options, options.work_count);
    for (size_t i = 0; i < report.runner_count; i++)
        stop_runner(&runners[i]);

    printers[options.format](&report);
    int status = finish_output(warn_of_wrong_results(&report) ? EXIT_SUCCESS : EXIT_FAILURE);
    free(results);
    free(options.works);
    return status;
}
