#include "tools/atomrt/launch.h"

#include "tools/atomrt/loader.h"
#include "tools/common.h"
#include "tools/installation.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static void prepend(const char *variable, const char *value)
{
    const char *old = getenv(variable);
    char *list = old && *old ? format_text("%s:%s", value, old) : format_text("%s", value);
    setenv(variable, list, 1);
    free(list);
}

static void remove_first(const char *variable)
{
    const char *list = getenv(variable);
    const char *end = list ? strchr(list, ':') : NULL;
    char *rest = end ? format_text("%s", end + 1) : NULL;
    if (rest)
        setenv(variable, rest, 1);
    else
        unsetenv(variable);
    free(rest);
}

/* The loader then ignores both variables. */
static bool changes_identity(const char *path)
{
    struct stat status;
    return stat(path, &status) == 0 && (((status.st_mode & S_ISUID) && status.st_uid != getuid()) ||
                                        ((status.st_mode & S_ISGID) && status.st_gid != getgid()));
}

static bool has_own_instance(const struct process *process)
{
    const struct module *library = find_module(process, LIBRARY_FILE);
    for (size_t i = 0; i < process->count; i++)
        if (process->modules[i].elf->contains_atomrt && &process->modules[i] != library)
            return true;
    return false;
}

/* Null if the program's loader can be led to the library, and can load it. */
static const char *why_out_of_reach(const struct module *program, const struct elf_file *library)
{
    if (!program->elf->is_dynamic)
        return program->elf->contains_atomrt
                   ? "is statically linked, and keeps its own copy of atomrt"
                   : "is statically linked, so it will not load atomrt";
    if (!library->problem && library->target != program->elf->target)
        return "is built for another CPU or word size, so it will not load this atomrt";
    if (differ_in_c_library(program->elf, library))
        return format_text("uses the C library %s, so it cannot load this atomrt, which is built "
                           "for %s",
                           c_library_names[program->elf->c_library],
                           c_library_names[library->c_library]);
    if (changes_identity(program->path))
        return "is set-user-ID or set-group-ID, so the loader will not look for atomrt";
    return NULL;
}

static struct obstacle obstacle_within_reach(const struct process *process, bool needs_this_one)
{
    if (needs_this_one && has_own_instance(process))
        return (struct obstacle){
            "keeps a copy of atomrt that is linked into it, or into one of its libraries", true};
    if (!find_module(process, LIBRARY_FILE))
        return (struct obstacle){"does not load libatomic.so.1 at start-up; only its plugins and "
                                 "children may get atomrt",
                                 false};
    return (struct obstacle){0};
}

/* The loader would take the library and fail, where it might have found one that works. */
static bool would_not_start(const struct process *process)
{
    const struct module *found = find_module(process, LIBRARY_FILE);
    return found && (found->unusable || differ_in_c_library(found->elf, process->modules[0].elf));
}

static bool is_same_file(const char *first, const char *second)
{
    struct stat one;
    struct stat other;
    return stat(first, &one) == 0 && stat(second, &other) == 0 && one.st_dev == other.st_dev &&
           one.st_ino == other.st_ino;
}

/*
 * An RPATH outranks the search path, and only preloading outranks that. Preloading is not the rule
 * because it reaches every child process and upsets AddressSanitizer.
 */
static void preload_if_outranked(const struct process *process, const char *name,
                                 const char *library, bool needs_this_one)
{
    const struct module *found = find_module(process, LIBRARY_FILE);
    if (!found || !found->path ||
        (needs_this_one ? is_same_file(found->path, library) : found->elf->contains_atomrt))
        return;
    if (strchr(library, ' '))
        die(EXIT_USAGE,
            "%s insists on its own libatomic, and %s cannot be preloaded because of the space in "
            "it",
            name, library);
    prepend("LD_PRELOAD", library);
}

struct obstacle point_loader_at(const char *directory, const char *name, bool needs_this_one)
{
    if (strpbrk(directory, ":;"))
        die(EXIT_USAGE, "the loader cannot search %s, because of the ':' or ';' in it", directory);
    prepend("LD_LIBRARY_PATH", directory);
    struct obstacle obstacle = {0};
    char *path = find_program(name);
    if (!path)
        return obstacle;
    char *library = format_text("%s/" LIBRARY_FILE, directory);
    struct process process;
    /* Nothing can be told of a script, and exec will report a bad file. */
    if (!predict_process(path, &process)) {
        obstacle = (struct obstacle){why_out_of_reach(process.modules, elf_read(library)), true};
        if (!obstacle.text) {
            obstacle = obstacle_within_reach(&process, needs_this_one);
            preload_if_outranked(&process, name, library, needs_this_one);
        } else if (would_not_start(&process)) {
            remove_first("LD_LIBRARY_PATH");
        }
    }
    process_free(&process);
    free(library);
    free(path);
    return obstacle;
}

void die_of_exec(const char *name, int error)
{
    enum { EXIT_CANNOT_EXECUTE = 126, EXIT_NOT_FOUND = 127 };
    die(error == ENOENT ? EXIT_NOT_FOUND : EXIT_CANNOT_EXECUTE, "cannot run %s: %s", name,
        strerror(error));
}
