#include "array.h"
#include "lineup.h"
#include "output.h"
#include "system.h"
#include "tools/common.h"

#include <stdlib.h>

const char tool_name[] = "atomrt-bench";

/* Samples are taken one at a time, so only the largest counts. */
static void require_memory(const struct options *options)
{
    /* The rest is for the workers, and for the system. No block can exceed PTRDIFF_MAX. */
    uint64_t available = available_memory() / 10 * 9;
    uint64_t usable = available < PTRDIFF_MAX ? available : PTRDIFF_MAX;
    const struct library *locks;
    bool has_locks = options->references && lock_references(&locks) > 0;
    for (const struct work *work = options->works; work < options->works + options->work_count;
         work++) {
        uint64_t needed = array_memory(*work, has_locks && !width_of(work->object) ? LOCK_ROOM : 0);
        if (has_array(work) && needed > usable)
            die(EXIT_USAGE, "%s: at %zu bytes that needs %.1f GB of memory, and %.1f GB can be had",
                describe_series(work), work->object.size, (double)needed / BILLION,
                (double)usable / BILLION);
    }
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
    static struct runner runners[MOST_RUNNERS];
    serve_if_started_to();
    struct options options = parse_options(argc, argv);
    require_memory(&options);
    if (options.stem)
        check_files(options.stem);
    struct report report = {.method = options.method,
                            .across = options.across,
                            .runners = runners,
                            .runner_count = start_lineup(&options, runners)};
    struct result *results =
        resize_array(NULL, options.work_count * report.runner_count, sizeof *results);
    report.results = results;
    struct progress progress = start_progress(&options);
    for (size_t i = 0; i < options.work_count; i++) {
        report.result_count +=
            measure(options.works[i], options.method, runners, report.runner_count,
                    results + report.result_count, &progress);
        finish_work(&progress);
    }
    for (size_t i = 0; i < report.runner_count; i++)
        stop_runner(&runners[i]);

    write_report(&report, options.format, options.stem);
    int status = warn_of_wrong_results(&report) ? EXIT_SUCCESS : EXIT_FAILURE;
    free(results);
    free(options.works);
    return status;
}
