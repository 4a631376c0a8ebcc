#include "tools/installation.h"

#include "tools/common.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#ifdef _WIN32

#include <windows.h>

#define SEPARATOR '\\'
#define real_path(path) _fullpath(NULL, path, 0)

static char *path_of_tool(void)
{
    char path[MAX_PATH] = "";
    return GetModuleFileNameA(NULL, path, sizeof path - 1) ? real_path(path) : NULL;
}

#else

#include <sys/auxv.h>

#define SEPARATOR '/'
#define real_path(path) realpath(path, NULL)

static char *path_of_tool(void)
{
    char *path = real_path("/proc/self/exe");
    /* A chroot often has no /proc. */
    return path ? path : real_path((const char *)getauxval(AT_EXECFN));
}

#endif

/* Takes `directory` over. Returns its real path if the library is there. */
static char *if_has_library(char *directory)
{
    char *library = format_text("%s/" LIBRARY_FILE, directory);
    char *found = access(library, R_OK) == 0 ? real_path(directory) : NULL;
    free(library);
    free(directory);
    return found;
}

/* An installation moved as a whole, or staged with DESTDIR, keeps its layout below the prefix. */
static const char *below_prefix(const char *directory)
{
    size_t length = strlen(INSTALL_PREFIX);
    return strncmp(directory, INSTALL_PREFIX, length) == 0 ? directory + length : "lib/atomrt";
}

char *find_runtime_directory(void)
{
    char *found = NULL;
    char *tool = path_of_tool();
    if (tool) {
        *strrchr(tool, SEPARATOR) = '\0';
        found = if_has_library(format_text("%s/../%s", tool, below_prefix(RUNTIME_DIRECTORY)));
        /* The build tree. */
        if (!found)
            found = if_has_library(format_text("%s/../lib/atomrt", tool));
        free(tool);
    }
    if (!found)
        found = if_has_library(format_text("%s", RUNTIME_DIRECTORY));
    if (!found)
        die(EXIT_USAGE, "cannot find %s/" LIBRARY_FILE "; is atomrt's library installed?",
            RUNTIME_DIRECTORY);
    return found;
}
