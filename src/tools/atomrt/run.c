#include "tools/atomrt/commands.h"
#include "tools/atomrt/launch.h"
#include "tools/atomrt/runtime.h"
#include "tools/common.h"
#include "tools/installation.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* The program inherits this process's kernel and sandbox, so it will get the same answer. */
static void prepare_at_load(const char *directory)
{
    setenv("ATOMRT_TABLE", "restartable", 1);
    char *path = format_text("%s/" LIBRARY_FILE, directory);
    void *library = open_runtime(path);
    free(path);
    if (!CALL(atomrt_prepare)())
        print_warning("operations may still wait for a stopped thread, because %s",
                      strcmp(CALL(atomrt_table_name)(), "restartable") == 0
                          ? "membarrier is refused"
                          : CALL(atomrt_table_reason)());
}

int run_program(char **arguments, const struct options *options)
{
    char *directory = find_runtime_directory();
    /* An older atomrt would ignore the request to share. */
    struct obstacle obstacle = point_loader_at(directory, arguments[0], options->shares);
    if (obstacle.text)
        print_warning("%s %s", arguments[0], obstacle.text);
    if (options->is_realtime && options->shares)
        print_warning(
            "operations may still wait for a stopped thread, because the table is shared");
    else if (options->is_realtime)
        prepare_at_load(directory);
    free(directory);
    execvp(arguments[0], arguments);
    die_of_exec(arguments[0], errno);
}
