#include "tools/atomrt/commands.h"
#include "tools/atomrt/loader.h"
#include "tools/atomrt/runtime.h"
#include "tools/common.h"
#include "tools/installation.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { EXIT_CANNOT_EXECUTE = 126, EXIT_NOT_FOUND = 127 };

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

/* Why the program will not start on `library`, or null. */
static const char *find_obstacle(const struct process *process, const char *library)
{
    const struct module *program = &process->modules[0];
    if (!program->elf.is_dynamic)
        return program->elf.contains_atomrt
                   ? "is statically linked, and keeps its own copy of atomrt"
                   : "is statically linked, so it will not load atomrt";
    if (!can_link(&program->elf, library))
        return "is built for another CPU or word size, so it will not load this atomrt";
    if (!find_module(process, "libatomic.so.1"))
        return "does not load libatomic.so.1 at start-up; only its plugins and children may get "
               "atomrt";
    if (changes_identity(program->path))
        return "is set-user-ID or set-group-ID, so the loader will not look for atomrt";
    return NULL;
}

/* Warns of an obstacle. Returns whether the program would load another libatomic than `library`. */
static bool inspect(const char *name, const char *library)
{
    struct process process;
    char *path = find_program(name);
    if (!path)
        return false;
    bool loads_another = false;
    /* Nothing can be told of a script, and exec will report a bad file. */
    if (!predict_process(path, &process)) {
        const char *obstacle = find_obstacle(&process, library);
        const struct module *found = find_module(&process, "libatomic.so.1");
        if (obstacle)
            print_warning("%s %s", name, obstacle);
        else
            loads_another = found->path && !found->elf.contains_atomrt;
    }
    process_free(&process);
    free(path);
    return loads_another;
}

/* The program inherits this process's kernel and sandbox, so it will get the same answer. */
static void prepare_at_load(const char *path)
{
    setenv("ATOMRT_TABLE", "restartable", 1);
    void *library = open_runtime(path);
    if (!CALL(atomrt_prepare)())
        print_warning("operations may still wait for a stopped thread, because %s",
                      strcmp(CALL(atomrt_table_name)(), "restartable") == 0
                          ? "membarrier is refused"
                          : CALL(atomrt_table_reason)());
}

int run_program(char **arguments, bool is_realtime)
{
    char *directory = find_runtime_directory();
    if (strpbrk(directory, ":;"))
        die(EXIT_USAGE, "the loader cannot search %s, because of the ':' or ';' in it", directory);
    prepend("LD_LIBRARY_PATH", directory);
    char *library = format_text("%s/libatomic.so.1", directory);
    /*
     * An RPATH outranks the search path, and only preloading outranks that. Preloading is not the
     * rule because it reaches every child process and upsets AddressSanitizer.
     */
    if (inspect(arguments[0], library)) {
        if (strchr(library, ' '))
            die(EXIT_USAGE,
                "%s insists on its own libatomic, and %s cannot be preloaded because of the space "
                "in it",
                arguments[0], library);
        prepend("LD_PRELOAD", library);
    }
    if (is_realtime)
        prepare_at_load(library);
    free(library);
    free(directory);
    execvp(arguments[0], arguments);
    die(errno == ENOENT ? EXIT_NOT_FOUND : EXIT_CANNOT_EXECUTE, "cannot run %s: %s", arguments[0],
        strerror(errno));
}
