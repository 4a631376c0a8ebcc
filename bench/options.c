#include "options.h"

#include "hindrance.h"
#include "team.h"
#include "tools/common.h"
#include "tours.h"

#include <getopt.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

static const char usage[] =
    "Usage: atomrt-bench [OPTION...] [[NAME=]LIBRARY...]\n"
    "Compares atomrt with each LIBRARY: a path, or 'system', which is the default.\n"
    "\n"
    "Every combination of these comma-separated lists is run. Without any, a tour is.\n"
    "  -o, --op LIST       load, store, exchange, cas (after a load), add\n"
    "  -s, --size LIST     bytes, from 1 to 4096; FIRST-LAST is a range\n"
    "  -a, --offset LIST   bytes past an aligned address, from 0 (the default) to 4095\n"
    "  -m, --order LIST    relaxed, acq_rel, seq_cst (the default)\n"
    "  -t, --threads LIST  from 1 (the default) to four times the CPUs\n"
    "  -w, --workers LIST  threads (the default); or processes, one for each of those threads,\n"
    "                      for which atomrt has its shared table unless --table says otherwise\n"
    "  -p, --objects LIST  shared (the default), separate, pages (separate and page-aligned)\n"
    "  -n, --array LIST    objects in an array, which is shared or separate as -p says; default 1\n"
    "  -z, --skew LIST     exponent of Zipf's law, by which objects are picked: 0 (evenly, the\n"
    "                      default) to 2\n"
    "  -r, --reads LIST    percentage of the operations that are loads instead; default 0\n"
    "  -b, --beside LIST   nothing (the default); or time one thread beside a writer that is\n"
    "                      held up for 10 ms: stopped (at any instruction), inversion (of\n"
    "                      priorities)\n"
    "\n"
    "      --scaling       instead, six kinds of array on more and more threads, or on -t's\n"
    "  -l, --latency       time every operation, and report the tail\n"
    "  -f, --format NAME   table (the default), csv, json, svg\n"
    "      --against NAME  size, threads: what svg plots throughput against; threads for arrays\n"
    "      --save STEM     also write the new files STEM.txt, .csv, .json and .svg\n"
    "      --table LIST    restartable, portable, shared: run atomrt once with each\n"
    "      --rounds N      interleaved rounds; default 7\n"
    "      --time MS       length of one sample; default 4 to 150, to suit the work\n"
    "      --no-references leave out the bare instruction and Concurrency Kit's locks\n"
    "  -h, --help          show this text\n"
    "  -V, --version       show the version\n"
    "\n"
    "The status is 1 if a library gave a wrong result, hung or crashed, and 2 for bad usage.\n";

enum axis {
    AXIS_BESIDE,
    AXIS_WORKERS,
    AXIS_THREADS,
    AXIS_OBJECTS,
    AXIS_ARRAY,
    AXIS_SKEW,
    AXIS_READS,
    AXIS_ORDER,
    AXIS_OP,
    AXIS_OFFSET,
    AXIS_SIZE,
    AXIS_COUNT
};
enum { MOST_WORKS = 100000 };

struct list {
    unsigned *items;
    size_t count;
};

static unsigned parse_number(const char *option, const char *text, unsigned least, unsigned most)
{
    char *end;
    unsigned long number = strtoul(text, &end, 10);
    if (*text < '0' || *text > '9' || *end || number < least || number > most)
        die(EXIT_USAGE, "--%s takes numbers from %u to %u, not '%s'", option, least, most, text);
    return (unsigned)number;
}

/* Returns hundredths. */
static unsigned parse_skew(const char *text)
{
    char *end;
    double percent = 100 * strtod(text, &end);
    if (end == text || text[strspn(text, "0123456789.")] || *end || percent > MOST_SKEW_PERCENT ||
        fabs(percent - round(percent)) > 1e-9)
        die(EXIT_USAGE, "--skew takes numbers from 0 to %d, with up to two decimals, not '%s'",
            MOST_SKEW_PERCENT / 100, text);
    return (unsigned)round(percent);
}

static unsigned parse_name(const char *option, const char *text, const char *const *names,
                           unsigned count)
{
    char choices[128] = "";
    for (unsigned i = 0; i < count; i++) {
        if (strcmp(text, names[i]) == 0)
            return i;
        size_t used = strlen(choices);
        snprintf(choices + used, sizeof choices - used, "%s%s",
                 i == 0          ? ""
                 : i + 1 < count ? ", "
                                 : " or ",
                 names[i]);
    }
    die(EXIT_USAGE, "--%s takes %s, not '%s'", option, choices, text);
}

static unsigned parse_item(enum axis axis, const char *text)
{
    bool is_half_order = strcmp(text, "acquire") == 0 || strcmp(text, "release") == 0;
    switch (axis) {
    case AXIS_BESIDE: return parse_name("beside", text, hindrance_names, HINDRANCE_COUNT);
    case AXIS_WORKERS: return parse_name("workers", text, workers_names, WORKERS_COUNT);
    case AXIS_THREADS: return parse_number("threads", text, 1, 4 * usable_cpus());
    case AXIS_OBJECTS: return parse_name("objects", text, placement_names, PLACEMENT_COUNT);
    case AXIS_ARRAY: return parse_number("array", text, 1, LONGEST_ARRAY);
    case AXIS_SKEW: return parse_skew(text);
    case AXIS_READS: return parse_number("reads", text, 0, 100);
    case AXIS_ORDER:
        return is_half_order ? STRENGTH_ACQ_REL
                             : parse_name("order", text, strength_names, STRENGTH_COUNT);
    case AXIS_OP: return parse_name("op", text, call_names, CALL_COUNT);
    case AXIS_OFFSET: return parse_number("offset", text, 0, LARGEST_OFFSET);
    default: return parse_number("size", text, 1, LARGEST_SIZE);
    }
}

static void add_item(struct list *list, unsigned item)
{
    for (size_t i = 0; i < list->count; i++)
        if (list->items[i] == item)
            return;
    list->items = resize_array(list->items, list->count + 1, sizeof *list->items);
    list->items[list->count++] = item;
}

static void parse_list(struct list *lists, enum axis axis, const char *text)
{
    char *copy = format_text("%s", text);
    bool is_numeric =
        axis == AXIS_SIZE || axis == AXIS_OFFSET || axis == AXIS_THREADS || axis == AXIS_READS;
    for (char *rest = copy; rest;) {
        char *item = next_item(&rest, ',');
        char *dash = is_numeric && *item ? strchr(item + 1, '-') : NULL;
        if (dash)
            *dash = '\0';
        unsigned first = parse_item(axis, item);
        unsigned last = dash ? parse_item(axis, dash + 1) : first;
        if (last < first)
            die(EXIT_USAGE, "the range %u-%u runs backwards", first, last);
        while (first <= last)
            add_item(&lists[axis], first++);
    }
    free(copy);
}

static void parse_tables(const char **tables, const char *text)
{
    static const char *const names[TABLE_COUNT] = {"restartable", "portable", "shared"};
    char *copy = format_text("%s", text);
    for (char *rest = copy; rest;) {
        const char *name = names[parse_name("table", next_item(&rest, ','), names, TABLE_COUNT)];
        const char **place = tables;
        while (*place && *place != name)
            place++;
        *place = name;
    }
    free(copy);
}

void add_work(struct options *options, struct work work)
{
    if (work.call == CALL_ADD && !width_of(work.object))
        return;
    if (options->work_count == MOST_WORKS)
        die(EXIT_USAGE, "that is more than %d combinations", MOST_WORKS);
    options->works = resize_array(options->works, options->work_count + 1, sizeof work);
    options->works[options->work_count++] = work;
}

static void add_combinations(struct options *options, struct list *lists)
{
    static const char *const defaults[] = {"nothing",
                                           "threads",
                                           "1",
                                           "shared",
                                           "1",
                                           "0",
                                           "0",
                                           "seq_cst",
                                           "load,store,exchange,cas,add",
                                           "0",
                                           "1,2,4,8,16,24,32,64,128,256,1024,4096"};
    for (int axis = 0; axis < AXIS_COUNT; axis++)
        if (lists[axis].count == 0)
            parse_list(lists, (enum axis)axis, defaults[axis]);

    size_t place[AXIS_COUNT] = {0};
    for (int carry = 0; carry >= 0;) {
#define ITEM(axis) lists[axis].items[place[axis]]
        bool loads = ITEM(AXIS_OP) == CALL_LOAD;
        struct work work = {ITEM(AXIS_OP),
                            ITEM(AXIS_ORDER),
                            ITEM(AXIS_OBJECTS),
                            ITEM(AXIS_THREADS),
                            loads ? 100 : ITEM(AXIS_READS),
                            {ITEM(AXIS_SIZE), ITEM(AXIS_OFFSET)},
                            ITEM(AXIS_BESIDE),
                            ITEM(AXIS_WORKERS),
                            ITEM(AXIS_ARRAY),
                            ITEM(AXIS_SKEW)};
        if (work.hindrance) {
            work.threads = 1;
            work.placement = PLACEMENT_SHARED;
            work.workers = WORKERS_THREADS;
            work.array_length = 1;
        }
        if (!has_array(&work))
            work.skew_percent = 0;
        /* A list that does not apply must not repeat the work. */
        if ((!loads || place[AXIS_READS] == 0) && (has_array(&work) || place[AXIS_SKEW] == 0) &&
            (!work.hindrance ||
             place[AXIS_WORKERS] + place[AXIS_THREADS] + place[AXIS_OBJECTS] + place[AXIS_ARRAY] ==
                 0))
            add_work(options, work);
        for (carry = AXIS_COUNT - 1; carry >= 0 && ++place[carry] == lists[carry].count; carry--)
            place[carry] = 0;
    }
}

static bool has_lists_besides(const struct list *lists, enum axis excepted)
{
    for (int axis = 0; axis < AXIS_COUNT; axis++)
        if (axis != (int)excepted && lists[axis].count)
            return true;
    return false;
}

static void add_works(struct options *options, struct list *lists, bool scales)
{
    bool tours = !has_lists_besides(lists, AXIS_COUNT);
    if (scales && has_lists_besides(lists, AXIS_THREADS))
        die(EXIT_USAGE, "--scaling chooses the work itself, and takes no list but --threads");
    if (lists[AXIS_SKEW].count && !lists[AXIS_ARRAY].count)
        die(EXIT_USAGE, "--skew needs --array");
    if (scales)
        add_scaling_tour(options, lists[AXIS_THREADS].items, lists[AXIS_THREADS].count);
    else
        add_combinations(options, lists);
    if (tours && !scales)
        add_contended_tour(options);
    if (options->work_count == 0)
        die(EXIT_USAGE, "add exists only for aligned sizes that are a power of two up to %zu",
            sizeof(wide_int));
    for (int axis = 0; axis < AXIS_COUNT; axis++)
        free(lists[axis].items);
}

static void drop_forbidden_inversions(struct options *options)
{
    size_t others = 0;
    for (size_t i = 0; i < options->work_count; i++)
        others += options->works[i].hindrance != HINDRANCE_INVERSION;
    if (others == options->work_count || can_invert_priorities())
        return;
    if (others == 0)
        die(EXIT_USAGE, "%s", inversion_needs);
    print_warning("%s; leaving it out", inversion_needs);
    for (size_t from = 0, to = 0; to < others; from++)
        if (options->works[from].hindrance != HINDRANCE_INVERSION)
            options->works[to++] = options->works[from];
    options->work_count = others;
}

struct options parse_options(int argc, char **argv)
{
    enum { ROUNDS = 256, TIME, TABLE, NO_REFERENCES, SCALING, AGAINST, SAVE };
    static const char axis_letters[] = "bwtpnzrmoas";
    static const char *const format_names[] = {"table", "csv", "json", "svg"};
    static const char *const across_names[] = {"size", "threads"};
    static const struct option names[] = {{"op", 1, NULL, 'o'},
                                          {"size", 1, NULL, 's'},
                                          {"offset", 1, NULL, 'a'},
                                          {"order", 1, NULL, 'm'},
                                          {"threads", 1, NULL, 't'},
                                          {"workers", 1, NULL, 'w'},
                                          {"objects", 1, NULL, 'p'},
                                          {"array", 1, NULL, 'n'},
                                          {"skew", 1, NULL, 'z'},
                                          {"reads", 1, NULL, 'r'},
                                          {"beside", 1, NULL, 'b'},
                                          {"latency", 0, NULL, 'l'},
                                          {"format", 1, NULL, 'f'},
                                          {"rounds", 1, NULL, ROUNDS},
                                          {"time", 1, NULL, TIME},
                                          {"table", 1, NULL, TABLE},
                                          {"scaling", 0, NULL, SCALING},
                                          {"against", 1, NULL, AGAINST},
                                          {"save", 1, NULL, SAVE},
                                          {"help", 0, NULL, 'h'},
                                          {"version", 0, NULL, 'V'},
                                          {"no-references", 0, NULL, NO_REFERENCES},
                                          {0}};

    struct options options = {.method.rounds = 7, .references = true};
    struct list lists[AXIS_COUNT] = {0};
    bool scales = false;
    const char *against = NULL;
    for (int option;
         (option = getopt_long(argc, argv, ":o:s:a:m:t:w:p:n:z:r:b:lf:hV", names, NULL)) != -1;) {
        switch (option) {
        case 'l': options.method.latency = true; break;
        case 'f': options.format = parse_name("format", optarg, format_names, FORMAT_COUNT); break;
        case ROUNDS: options.method.rounds = parse_number("rounds", optarg, 1, MOST_ROUNDS); break;
        case TIME: options.method.milliseconds = parse_number("time", optarg, 1, 60000); break;
        case TABLE: parse_tables(options.tables, optarg); break;
        case NO_REFERENCES: options.references = false; break;
        case SCALING: scales = true; break;
        case AGAINST: against = optarg; break;
        case SAVE: options.stem = optarg; break;
        case 'h': fputs(usage, stdout); exit(finish_output(EXIT_SUCCESS));
        case 'V': print_version(); exit(finish_output(EXIT_SUCCESS));
        case ':':
        case '?': die_of_option(option, argv);
        default:
            parse_list(lists, (enum axis)(strchr(axis_letters, option) - axis_letters), optarg);
        }
    }
    options.across = against ? parse_name("against", against, across_names, ACROSS_COUNT)
                     : scales || lists[AXIS_ARRAY].count ? ACROSS_THREADS
                                                         : ACROSS_SIZE;
    add_works(&options, lists, scales);
    drop_forbidden_inversions(&options);
    for (size_t i = 0; i < options.work_count && !options.tables[0]; i++)
        if (options.works[i].workers == WORKERS_PROCESSES)
            parse_tables(options.tables, "shared");
    options.libraries = argv + optind;
    return options;
}
