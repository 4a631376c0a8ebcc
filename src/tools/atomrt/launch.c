#include "tools/atomrt/launch.h"

#include "tools/atomrt/loader.h"
#include "tools/common.h"
#include "tools/installation.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

// NOLINTBEGIN(bugprone-suspicious-missing-comma)
const char *const obstacle_texts[] = {
    [OBSTACLE_STATIC] = "is statically linked, so it will not load atomrt",
    [OBSTACLE_STATIC_INSTANCE] = "is statically linked, and keeps its own copy of atomrt",
    [OBSTACLE_FOREIGN] = "is built for another CPU or word size, so it will not load this atomrt",
    [OBSTACLE_NOT_NEEDED] = "does not load libatomic.so.1 at start-up; only its plugins and "
                            "children may get atomrt",
    [OBSTACLE_PRIVILEGED] =
        "is set-user-ID or set-group-ID, so the loader will not look for atomrt",
    [OBSTACLE_OWN_INSTANCE] =
        "keeps a copy of atomrt that is linked into it, or into one of its libraries"};
// NOLINTEND(bugprone-suspicious-missing-comma)

static void prepend(const char *variable, const char *value)
{
    const char *old = getenv(variable);
    char *list = old && *old ? format_text("%s:%s", value, old) : format_text("%s", value);
    setenv(variable, list, 1);
    free(list);
}

/* The loader then ignores both variables. */
static bool changes_identity(const char *path)
{
    struct stat status;
    return stat(path, &status) == 0 && (((status.st_mode & S_ISUID) && status.st_uid != getuid()) ||
                                        ((status.st_mode & S_ISGID) && status.st_gid != getgid()));
}

static bool can_link(const struct elf_file *program, const char *library)
{
    struct elf_file file;
    bool matches = elf_read(library, &file) || file.target == program->target;
    elf_free(&file);
    return matches;
}

static bool has_own_instance(const struct process *process)
{
    const struct module *library = find_module(process, LIBRARY_FILE);
    for (size_t i = 0; i < process->count; i++)
        if (process->modules[i].elf.contains_atomrt && &process->modules[i] != library)
            return true;
    return false;
}

static enum obstacle find_obstacle(const struct process *process, const char *library,
                                   bool needs_this_one)
{
    const struct module *program = &process->modules[0];
    if (!program->elf.is_dynamic)
        return program->elf.contains_atomrt ? OBSTACLE_STATIC_INSTANCE : OBSTACLE_STATIC;
    if (!can_link(&program->elf, library))
        return OBSTACLE_FOREIGN;
    if (changes_identity(program->path))
        return OBSTACLE_PRIVILEGED;
    if (needs_this_one && has_own_instance(process))
        return OBSTACLE_OWN_INSTANCE;
    return find_module(process, LIBRARY_FILE) ? OBSTACLE_NONE : OBSTACLE_NOT_NEEDED;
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
        (needs_this_one ? is_same_file(found->path, library) : found->elf.contains_atomrt))
        return;
    if (strchr(library, ' '))
        die(EXIT_USAGE,
            "%s insists on its own libatomic, and %s cannot be preloaded because of the space in "
            "it",
            name, library);
    prepend("LD_PRELOAD", library);
}

enum obstacle point_loader_at(const char *directory, const char *name, bool needs_this_one)
{
    if (strpbrk(directory, ":;"))
        die(EXIT_USAGE, "the loader cannot search %s, because of the ':' or ';' in it", directory);
    prepend("LD_LIBRARY_PATH", directory);
    char *path = find_program(name);
    if (!path)
        return OBSTACLE_NONE;
    char *library = format_text("%s/" LIBRARY_FILE, directory);
    enum obstacle obstacle = OBSTACLE_NONE;
    struct process process;
    /* Nothing can be told of a script, and exec will report a bad file. */
    if (!predict_process(path, &process)) {
        obstacle = find_obstacle(&process, library, needs_this_one);
        if (obstacle == OBSTACLE_NONE || obstacle == OBSTACLE_OWN_INSTANCE)
            preload_if_outranked(&process, name, library, needs_this_one);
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
