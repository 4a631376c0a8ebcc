#include "options.h"
#include "report.h"
#include "tools/common.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

const char tool_name[] = "atomrt-bench";

enum { MOST_REFERENCES = 3 };

static void warn_of_shared_table(const struct library *libraries, size_t count)
{
    size_t copies = 0;
    for (size_t i = 0; i < count; i++)
        copies += libraries[i].is_atomrt;
    if (copies > 1)
        print_warning(
            "copies of atomrt in one process share the first one's table code, so they will "
            "differ only for lock-free sizes");
}

static size_t open_libraries(const struct options *options, struct library *libraries)
{
    size_t count = 0;
    bool has_atomrt = false;
    for (char **argument = options->libraries; *argument; argument++) {
        if (count == MOST_LIBRARIES - MOST_REFERENCES - 1)
            die(EXIT_USAGE, "at most %zu libraries can be named", count);
        libraries[count] = open_library(*argument);
        has_atomrt |= libraries[count].is_atomrt;
        for (size_t i = 0; i < count; i++)
            if (strcmp(libraries[i].name, libraries[count].name) == 0)
                libraries[count].name = libraries[count].path;
        count++;
    }
    if (count == 0 && open_system_library(libraries))
        count++;
    else if (count == 0)
        print_warning("this system has no other libatomic.so.1 to compare with");
    if (!has_atomrt) {
        memmove(libraries + 1, libraries, count++ * sizeof *libraries);
        *libraries = open_own_library();
    }
    warn_of_shared_table(libraries, count);

    /* A missing symbol is reported now, not minutes into the run. */
    for (size_t i = 0; i < count; i++)
        for (const struct work *work = options->works; work < options->works + options->work_count;
             work++)
            libraries[i].find(&libraries[i], work->size, work->strength, &(struct calls){0});

    if (options->references) {
        const struct library *locks;
        for (size_t i = 0, lock_count = lock_references(&locks); i < lock_count; i++)
            libraries[count++] = locks[i];
        libraries[count++] = limit_reference;
    }
    return count;
}

static void show_progress(const struct options *options, size_t done)
{
    if (!isatty(STDERR_FILENO))
        return;
    fputs("\r\033[K", stderr);
    if (done == options->work_count)
        return;
    char *series = describe_series(&options->works[done]);
    fprintf(stderr, "[%zu/%zu] %zu bytes, %.54s", done + 1, options->work_count,
            options->works[done].size, series);
    free(series);
}

/* Returns whether every result was right. */
static bool warn_of_wrong_results(const struct report *report)
{
    static const char *const faults[] = {NULL, "lost updates", "returned a torn value", "hung"};
    bool all_right = true;
    for (const struct library *library = report->libraries;
         library < report->libraries + report->library_count; library++)
        for (size_t i = 0; i < report->result_count; i++) {
            const struct result *result = &report->results[i];
            if (result->library == library && result->verdict != VERDICT_OK) {
                print_warning("%s %s, first at %zu bytes", library->name, faults[result->verdict],
                              result->work.size);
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
    static struct library libraries[MOST_LIBRARIES];
    struct options options = parse_options(argc, argv);
    struct report report = {.method = options.method,
                            .libraries = libraries,
                            .library_count = open_libraries(&options, libraries)};
    struct result *results =
        resize_array(NULL, options.work_count * report.library_count, sizeof *results);
    report.results = results;
    for (size_t i = 0; i < options.work_count; i++) {
        show_progress(&options, i);
        report.result_count += measure(options.works[i], options.method, libraries,
                                       report.library_count, results + report.result_count);
    }
    show_progress(&options, options.work_count);

    printers[options.format](&report);
    int status = finish_output(warn_of_wrong_results(&report) ? EXIT_SUCCESS : EXIT_FAILURE);
    free(results);
    free(options.works);
    return status;
}
