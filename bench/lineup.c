#include "lineup.h"

#include "system.h"
#include "tools/common.h"
#include "tools/installation.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static struct runner start(struct library library)
{
    struct runner runner = {.library = library};
    start_runner(&runner, false);
    return runner;
}

static struct runner start_own_library(void)
{
    char *directory = find_runtime_directory();
    char *path = format_text("%s/" LIBRARY_FILE, directory);
    free(directory);
    return start((struct library){.name = "atomrt", .path = path});
}

/* Not through the loader's search, which may well lead to atomrt. */
static bool start_system_library(struct runner *runner)
{
    char *directories = format_text("%s", system_directories());
    bool is_found = false;
    for (char *rest = directories; rest && *rest && !is_found;) {
        char *path = format_text("%s/" LIBRARY_FILE, next_item(&rest, LIST_SEPARATOR));
        *runner = (struct runner){.library = {.name = "system", .path = path}};
        is_found =
            access(path, F_OK) == 0 && start_runner(runner, true) && !runner->identity.is_atomrt;
        if (!is_found) {
            stop_runner(runner);
            free(path);
        }
    }
    free(directories);
    return is_found;
}

static const char *file_name(const char *path)
{
    for (const char *slash; (slash = strpbrk(path, PATH_SEPARATORS));)
        path = slash + 1;
    return path;
}

/* `argument` is PATH, NAME=PATH or "system". */
static struct runner start_named(const char *argument)
{
    struct runner runner;
    struct stat file;
    const char *equals = stat(argument, &file) == 0 ? NULL : strchr(argument, '=');
    const char *path = equals ? equals + 1 : argument;
    if (strcmp(path, "system") != 0)
        runner = start((struct library){.name = file_name(path), .path = path});
    else if (!start_system_library(&runner))
        die(EXIT_USAGE, "this system has no " LIBRARY_FILE " besides atomrt");
    if (equals && equals != argument)
        runner.library.name = format_text("%.*s", (int)(equals - argument), argument);
    else if (runner.identity.is_atomrt)
        runner.library.name = "atomrt";
    return runner;
}

static size_t start_libraries(char **arguments, struct runner *runners)
{
    size_t count = 0;
    bool has_atomrt = false;
    for (; *arguments; arguments++, count++) {
        if (count == MOST_NAMED)
            die(EXIT_USAGE, "at most %zu libraries can be named", count);
        struct library *library = &runners[count].library;
        runners[count] = start_named(*arguments);
        has_atomrt |= runners[count].identity.is_atomrt;
        for (size_t i = 0; i < count; i++)
            if (strcmp(runners[i].library.name, library->name) == 0)
                library->name = library->path;
    }
    if (count == 0 && start_system_library(runners))
        count++;
    else if (count == 0)
        print_warning("this system has no other " LIBRARY_FILE " to compare with");
    if (!has_atomrt) {
        memmove(runners + 1, runners, count++ * sizeof *runners);
        *runners = start_own_library();
    }
    return count;
}

/* Starts a build of atomrt once for each table that it can have, and returns how many that is. */
static size_t start_with_tables(struct library build, const char *const *tables,
                                struct runner *runners)
{
    size_t count = 0;
    for (; *tables; tables++) {
        struct runner runner = start((struct library){.path = build.path, .table = *tables});
        if (strcmp(runner.identity.table, *tables) == 0) {
            runner.library.name = format_text("%s/%s", build.name, *tables);
            runners[count++] = runner;
        } else {
            print_warning("%s has no %s table here: %s", build.name, *tables,
                          runner.identity.table_reason);
            stop_runner(&runner);
        }
    }
    if (count == 0)
        die(EXIT_USAGE, "%s has none of the tables that are asked for", build.name);
    return count;
}

size_t start_lineup(const struct options *options, struct runner *runners)
{
    if (find_symbol(NULL, "atomrt_version"))
        print_warning("a preloaded copy of atomrt serves every build with its own table code");

    struct runner libraries[MOST_NAMED + 1];
    size_t count = 0;
    for (size_t i = 0, end = start_libraries(options->libraries, libraries); i < end; i++)
        if (libraries[i].identity.is_atomrt && options->tables[0]) {
            stop_runner(&libraries[i]);
            count += start_with_tables(libraries[i].library, options->tables, runners + count);
        } else {
            runners[count++] = libraries[i];
        }

    /* A missing symbol is reported now, not minutes into the run. */
    for (size_t i = 0; i < count; i++)
        for (size_t work = 0; work < options->work_count; work++)
            run_errand(&runners[i], ERRAND_FIND, options->works[work], options->method);

    if (options->references) {
        const struct library *locks;
        for (size_t i = 0, lock_count = lock_references(&locks); i < lock_count; i++)
            runners[count++] = start(locks[i]);
        runners[count++] = start(limit_reference);
    }
    return count;
}
