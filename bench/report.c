/* The text formats. CSV and JSON carry the same fields under the same names. */
#include "report.h"

#include "atomrt/atomrt.h"
#include "team.h"
#include "tools/common.h"

#include <stdlib.h>
#include <string.h>

const char *const verdict_names[] = {"ok", "lost-updates", "torn", "hung", "crashed"};

char *describe_objects(const struct work *work)
{
    static const char *const lone[] = {"one object", "separate objects", "page-aligned objects"};
    static const char *const in_array[] = {"shared objects", "objects each",
                                           "page-aligned objects each"};
    if (!has_array(work))
        return format_text("%s", lone[work->placement]);
    char skew[24] = "";
    if (work->skew_percent)
        snprintf(skew, sizeof skew, ", skew %g", work->skew_percent / 100.0);
    return format_text("%u %s%s", work->array_length, in_array[work->placement], skew);
}

char *describe_calls(const struct work *work, const char *setting)
{
    char reads[24] = "";
    char offset[32] = "";
    if (work->call != CALL_LOAD && work->read_percent)
        snprintf(reads, sizeof reads, ", %u%% reads", work->read_percent);
    if (work->object.offset)
        snprintf(offset, sizeof offset, ", offset %zu", work->object.offset);
    const char *call = work->call == CALL_CAS ? "load then cas" : call_names[work->call];
    return format_text("%s, %s, %s%s%s", call, strength_names[work->strength], setting, reads,
                       offset);
}

char *describe_series(const struct work *work)
{
    static const char *const alone[] = {"1 thread", "beside a stopped writer",
                                        "priority inversion"};
    const char *one = work->workers == WORKERS_PROCESSES ? "1 process" : alone[work->hindrance];
    char *objects = describe_objects(work);
    char *setting = work->threads > 1 ? format_text("%u %s, %s", work->threads,
                                                    workers_names[work->workers], objects)
                    : has_array(work) ? format_text("%s, %s", one, objects)
                                      : format_text("%s", one);
    char *series = describe_calls(work, setting);
    free(setting);
    free(objects);
    return series;
}

char *describe_machine(void)
{
    char *name = name_machine();
    char *description = format_text("%s, %u CPUs", name, usable_cpus());
    free(name);
    return description;
}

static double throughput(const struct result *result)
{
    return 1000 / result->nanoseconds;
}

static void print_padded(const char *text, int width)
{
    print_for_terminal(stdout, text);
    printf("%*s", width - (int)strlen(text), "");
}

static void print_row(const struct result *result, bool opens_size, int name_width)
{
    if (opens_size)
        printf("%5zu  ", result->work.object.size);
    else
        printf("%7s", "");
    print_padded(result->library->name, name_width);
    if (is_timed(result->verdict)) {
        printf(" %9.*f %5.0f%% %8.1f %7.*fx  %-9s", result->nanoseconds < 1e4 ? 2 : 0,
               result->nanoseconds, 100 * result->spread, throughput(result),
               result->ratio < 1e3 ? 2 : 0, result->ratio, result->is_lock_free ? "yes" : "no");
        if (result->work.threads > 1)
            printf(" %6.0f%%", 100 * result->slowest_share);
        for (size_t i = 0; result->has_latency && i < QUANTILE_COUNT; i++)
            printf(" %9.0f", result->latency[i]);
    }
    if (result->verdict != VERDICT_OK)
        printf("  WRONG: %s", verdict_names[result->verdict]);
    putchar('\n');
}

void print_table(const struct report *report)
{
    int name_width = (int)strlen("library");
    for (size_t i = 0; i < report->runner_count; i++)
        if ((int)strlen(report->runners[i].library.name) > name_width)
            name_width = (int)strlen(report->runners[i].library.name);

    char *machine = describe_machine();
    print_for_terminal(stdout, machine);
    free(machine);
    printf("; medians of %u rounds\n", report->method.rounds);
    for (size_t i = 0; i < report->runner_count && report->runners[i].library.path; i++) {
        print_padded(report->runners[i].library.name, name_width + 2);
        print_for_terminal(stdout, report->runners[i].library.path);
        putchar('\n');
    }
    fputs("ratio: the time over ", stdout);
    print_for_terminal(stdout, report->runners->library.name);
    puts("'s, so more than 1 is slower");

    const struct work *previous = NULL;
    for (size_t i = 0; i < report->result_count; i++) {
        const struct work *work = &report->results[i].work;
        bool opens_series = !previous || !is_same_series(previous, work);
        if (opens_series) {
            char *title = describe_series(work);
            printf("\n%s\nbytes  %-*s     ns/op spread   Mops/s    ratio  lock-free%s%s\n", title,
                   name_width, "library", work->threads > 1 ? " slowest" : "",
                   report->results[i].has_latency ? "    p50 ns    p99 ns  p99.9 ns    max ns"
                                                  : "");
            free(title);
        }
        print_row(&report->results[i], opens_series || previous->object.size != work->object.size,
                  name_width);
        previous = work;
    }
}

enum style { CSV_HEADER, CSV_ROW, JSON_OBJECT };

struct record {
    enum style style;
    bool has_fields;
};

/* Returns whether the value is to follow. */
static bool open_field(struct record *record, const char *name)
{
    if (record->has_fields)
        fputs(record->style == JSON_OBJECT ? ", " : ",", stdout);
    record->has_fields = true;
    if (record->style != CSV_ROW)
        printf(record->style == JSON_OBJECT ? "\"%s\": " : "%s", name);
    return record->style != CSV_HEADER;
}

static void text_field(struct record *record, const char *name, const char *text)
{
    if (!open_field(record, name))
        return;
    if (record->style == JSON_OBJECT) {
        print_json_string(stdout, text);
    } else if (!strpbrk(text, ",\"\r\n")) {
        fputs(text, stdout);
    } else {
        putchar('"');
        for (; *text; text++)
            printf(*text == '"' ? "\"%c" : "%c", *text);
        putchar('"');
    }
}

static void number_field(struct record *record, const char *name, bool known, int decimals,
                         double number)
{
    if (!open_field(record, name))
        return;
    if (known)
        printf("%.*f", decimals, number);
    else if (record->style == JSON_OBJECT)
        fputs("null", stdout);
}

static void print_record(enum style style, const struct result *result)
{
    static const char *const quantiles[] = {"p50_ns", "p99_ns", "p999_ns", "max_ns"};
    struct record record = {style, false};
    bool timed = is_timed(result->verdict);
    text_field(&record, "op", call_names[result->work.call]);
    number_field(&record, "size", true, 0, (double)result->work.object.size);
    text_field(&record, "order", strength_names[result->work.strength]);
    number_field(&record, "threads", true, 0, result->work.threads);
    text_field(&record, "objects", placement_names[result->work.placement]);
    number_field(&record, "read_percent", true, 0, result->work.read_percent);
    text_field(&record, "library", result->library->name);
    text_field(&record, "check", verdict_names[result->verdict]);
    if (open_field(&record, "lock_free"))
        fputs(result->is_lock_free ? "true" : "false", stdout);
    number_field(&record, "ns_per_op", timed, 3, result->nanoseconds);
    number_field(&record, "spread", timed, 3, result->spread);
    number_field(&record, "mops_per_s", timed, 3, throughput(result));
    number_field(&record, "ratio", result->ratio > 0, 3, result->ratio);
    number_field(&record, "slowest_share", timed, 3, result->slowest_share);
    for (size_t i = 0; i < QUANTILE_COUNT; i++)
        number_field(&record, quantiles[i], timed && result->has_latency, 0, result->latency[i]);
    /* New fields go last, so that no column moves. */
    number_field(&record, "offset", true, 0, (double)result->work.object.offset);
    text_field(&record, "beside", hindrance_names[result->work.hindrance]);
    text_field(&record, "workers", workers_names[result->work.workers]);
    number_field(&record, "array", true, 0, result->work.array_length);
    number_field(&record, "skew", true, 2, result->work.skew_percent / 100.0);
}

void print_csv(const struct report *report)
{
    print_record(CSV_HEADER, report->results);
    for (size_t i = 0; i < report->result_count; i++) {
        putchar('\n');
        print_record(CSV_ROW, &report->results[i]);
    }
    putchar('\n');
}

void print_json(const struct report *report)
{
    char *machine = describe_machine();
    printf("{\n  \"version\": \"%s\",\n  \"machine\": ", ATOMRT_VERSION);
    print_json_string(stdout, machine);
    free(machine);
    printf(",\n  \"rounds\": %u,\n  \"libraries\": [", report->method.rounds);
    for (size_t i = 0; i < report->runner_count && report->runners[i].library.path; i++) {
        struct record record = {JSON_OBJECT, false};
        printf("%s\n    {", i ? "," : "");
        text_field(&record, "name", report->runners[i].library.name);
        text_field(&record, "path", report->runners[i].library.path);
        if (report->runners[i].identity.is_atomrt) {
            text_field(&record, "table", report->runners[i].identity.table);
            text_field(&record, "build", report->runners[i].identity.build);
        }
        putchar('}');
    }
    fputs("\n  ],\n  \"results\": [", stdout);
    for (size_t i = 0; i < report->result_count; i++) {
        printf("%s\n    {", i ? "," : "");
        print_record(JSON_OBJECT, &report->results[i]);
        putchar('}');
    }
    puts("\n  ]\n}");
}
