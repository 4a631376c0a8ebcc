#include "tools/atomrt/commands.h"
#include "tools/atomrt/loader.h"
#include "tools/common.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { EXIT_CANNOT_EXECUTE = 126, EXIT_NOT_FOUND = 127 };

static void prepend(const char *variable, const char *value)
{
    const char *old = getenv(variable);
    char *list = old && *old ? format_text("%s:%s", value, old) : format_text("%s", value);
    setenv(variable, list, 1);
    free(list);
}

static bool would_load_another(const char *name)
{
    struct process process;
    char *path = find_program(name);
    if (!path)
        return false;
    const struct module *library =
        predict_process(path, &process) ? NULL : find_module(&process, "libatomic.so.1");
    bool another = library && library->path && !library->elf.contains_atomrt;
    process_free(&process);
    free(path);
    return another;
}

int run_program(char **arguments)
{
    char *directory = find_runtime_directory();
    if (strpbrk(directory, ":;"))
        die(EXIT_USAGE, "the loader cannot search %s, because of the ':' or ';' in it", directory);
    prepend("LD_LIBRARY_PATH", directory);
    /*
     * An RPATH outranks the search path, and only preloading outranks that. Preloading is not the
     * rule because it reaches every child process and upsets AddressSanitizer.
     */
    if (would_load_another(arguments[0])) {
        char *library = format_text("%s/libatomic.so.1", directory);
        if (strchr(library, ' '))
            die(EXIT_USAGE,
                "%s insists on its own libatomic, and %s cannot be preloaded because of the space "
                "in it",
                arguments[0], library);
        prepend("LD_PRELOAD", library);
        free(library);
    }
    free(directory);
    execvp(arguments[0], arguments);
    die(errno == ENOENT ? EXIT_NOT_FOUND : EXIT_CANNOT_EXECUTE, "cannot run %s: %s", arguments[0],
        strerror(errno));
}
