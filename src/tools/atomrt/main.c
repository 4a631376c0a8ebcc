#include "base/table_file.h"
#include "tools/atomrt/commands.h"
#include "tools/atomrt/sysroot.h"
#include "tools/common.h"

#include <getopt.h>
#include <stdlib.h>
#include <string.h>

const char tool_name[] = "atomrt";

static const char usage[] =
    "Usage: atomrt run [--realtime] [--share[=NAME]] PROGRAM [ARGUMENT...]\n"
    "       atomrt trace [OPTION...] PROGRAM [ARGUMENT...]\n"
    "       atomrt info [--json] [--sysroot FOLDER] [PROGRAM | FILE... | FOLDER...]\n"
    "       atomrt tables [--remove NAME...]\n"
    "\n"
    "  run                start PROGRAM with atomrt as its libatomic.so.1\n"
    "    --realtime       prepare it, so that no operation waits for a stopped thread\n"
    "    --share[=NAME]   make large objects atomic among your processes that give NAME\n"
    "  trace              run PROGRAM, then report its calls of the library, with advice\n"
    "    --json           as JSON\n"
    "    --output FILE    to FILE, instead of standard error\n"
    "    --top N          with the N busiest call sites; default 10\n"
    "    --share[=NAME]   as for run\n"
    "  info               show the backend, the CPU features and the mechanism for each size\n"
    "  info PROGRAM       show which libatomic PROGRAM would load and which atomic calls it\n"
    "                     imports, without running it\n"
    "  info FILE...       list those of the files, or of the files in a folder, that need a\n"
    "                     libatomic, and for which calls\n"
    "    --sysroot FOLDER as if that unpacked image were /; alone, it lists the whole image\n"
    "    --json           as JSON\n"
    "  tables             list your shared tables\n"
    "    --remove         remove those named, unless they are in use\n"
    "  -h, --help         show this text\n"
    "  -V, --version      show the version\n";

enum command { RUN, TRACE, INFO, TABLES, NO_COMMAND };
enum { REALTIME = 256, SHARE, JSON, OUTPUT, TOP, REMOVE, SYSROOT };

/* Without a name, a program joins the table that it would inherit. */
static void ask_to_share(const char *name)
{
    const char *inherited = getenv("ATOMRT_SHARE");
    if (!name)
        name = inherited && *inherited ? inherited : "default";
    if (!is_table_name(name))
        die(EXIT_USAGE, TABLE_NAME_RULE);
    setenv("ATOMRT_SHARE", name, 1);
}

static size_t parse_count(const char *text)
{
    char *end;
    unsigned long count = strtoul(text, &end, 10);
    if (*text < '0' || *text > '9' || *end)
        die(EXIT_USAGE, "--top takes a number, not '%s'", text);
    return count;
}

/* Leaves optind at the first operand. Exits after --help or --version. */
static struct options parse_options(enum command command, int argc, char **argv)
{
#define COMMON \
    {"help", 0, NULL, 'h'}, \
    { \
        "version", 0, NULL, 'V' \
    }
    static const struct option names[NO_COMMAND + 1][7] = {
        [RUN] = {COMMON, {"realtime", 0, NULL, REALTIME}, {"share", 2, NULL, SHARE}},
        [TRACE] = {COMMON,
                   {"share", 2, NULL, SHARE},
                   {"json", 0, NULL, JSON},
                   {"output", 1, NULL, OUTPUT},
                   {"top", 1, NULL, TOP}},
        [INFO] = {COMMON, {"json", 0, NULL, JSON}, {"sysroot", 1, NULL, SYSROOT}},
        [TABLES] = {COMMON, {"remove", 0, NULL, REMOVE}},
        [NO_COMMAND] = {COMMON}};
    struct options options = {.most_sites = 10};
    /* What follows a program to be run is its own. */
    const char *letters = command == INFO ? ":hV" : "+:hV";
    for (int option; (option = getopt_long(argc, argv, letters, names[command], NULL)) != -1;) {
        switch (option) {
        case REALTIME: options.is_realtime = true; break;
        case SHARE: ask_to_share(optarg); break;
        case JSON: options.as_json = true; break;
        case OUTPUT: options.output = optarg; break;
        case TOP: options.most_sites = parse_count(optarg); break;
        case REMOVE: options.removes = true; break;
        case SYSROOT: use_sysroot(optarg); break;
        case 'h': fputs(usage, stdout); exit(finish_output(EXIT_SUCCESS));
        case 'V': print_version(); exit(finish_output(EXIT_SUCCESS));
        default: die_of_option(option, argv);
        }
    }
    const char *table = getenv("ATOMRT_SHARE");
    options.shares = table && *table;
    return options;
}

int main(int argc, char **argv)
{
    static const char *const commands[NO_COMMAND] = {"run", "trace", "info", "tables"};
    if (argc < 2) {
        fputs(usage, stderr);
        return EXIT_USAGE;
    }
    enum command command = RUN;
    while (command != NO_COMMAND && strcmp(argv[1], commands[command]) != 0)
        command++;
    if (command == NO_COMMAND) {
        parse_options(command, argc, argv);
        die(EXIT_USAGE, "unknown command '%s'; see 'atomrt --help'", argv[1]);
    }
    struct options options = parse_options(command, argc - 1, argv + 1);
    char **operands = argv + 1 + optind;

    if (command == TABLES) {
        if (options.removes != (*operands != NULL))
            die(EXIT_USAGE, "'tables' takes nothing, or --remove and the names of tables");
        return finish_output(options.removes ? remove_tables(operands) : list_tables());
    }
    if (command == INFO) {
        static char *everything[] = {"/", NULL};
        if (!*operands && !has_sysroot())
            return finish_output(describe_library(&options));
        return finish_output(describe_files(*operands ? operands : everything, &options));
    }
    if (!*operands)
        die(EXIT_USAGE, "'%s' needs a program; see 'atomrt --help'", argv[1]);
    return (command == RUN ? run_program : trace_program)(operands, &options);
}
