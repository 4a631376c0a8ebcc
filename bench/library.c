#include "library.h"

#include "tools/common.h"

#include <dlfcn.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

const char *const call_names[] = {"load", "store", "exchange", "cas", "add"};
const char *const strength_names[] = {"relaxed", "acq_rel", "seq_cst"};

static function required(const struct library *library, const char *name)
{
    function found = (function)dlsym(library->handle, name);
    if (!found)
        die(EXIT_USAGE, "%s lacks the symbol %s", library->path, name);
    return found;
}

static bool find_exported(const struct library *library, size_t size, enum strength strength,
                          struct calls *calls)
{
    static const char *const stems[] = {"load", "store", "exchange", "compare_exchange",
                                        "fetch_add"};
    (void)strength;
    *calls = (struct calls){0};
    for (int call = 0; call < (is_sized(size) ? CALL_COUNT : CALL_ADD); call++) {
        char *name = is_sized(size) ? format_text("__atomic_%s_%zu", stems[call], size)
                                    : format_text("__atomic_%s", stems[call]);
        calls->of[call] = required(library, name);
        free(name);
    }
    return true;
}

static struct library load(const char *name, const char *path)
{
    struct stat file;
    if (stat(path, &file) != 0)
        die(EXIT_USAGE, "cannot open %s: %s", path, strerror(errno));
    if (!S_ISREG(file.st_mode))
        die(EXIT_USAGE, "%s is not a regular file", path);

    /* Without a slash, dlopen would search for the name instead of opening the file. */
    char *exact = format_text("%s%s", strchr(path, '/') ? "" : "./", path);
    struct library library = {
        .name = name, .path = path, .handle = dlopen(exact, RTLD_NOW), .find = find_exported};
    free(exact);
    if (!library.handle)
        die(EXIT_USAGE, "%s is not a shared library for this machine (%s)", path, dlerror());
    if (!dlsym(library.handle, "__atomic_load"))
        die(EXIT_USAGE, "%s is not a libatomic: it has no __atomic_load", path);
    library.is_lock_free = (bool (*)(size_t, void *))required(&library, "__atomic_is_lock_free");
    library.is_atomrt = dlsym(library.handle, "atomrt_version") != NULL;
    return library;
}

struct library open_own_library(void)
{
    char *directory = find_runtime_directory();
    char *path = format_text("%s/libatomic.so.1", directory);
    free(directory);
    return load("atomrt", path);
}

/* Not through the loader's search, which may well lead to atomrt. */
static char *find_system_library(void)
{
    char directories[] = SYSTEM_DIRECTORIES;
    for (char *rest = directories; rest;) {
        char *path = format_text("%s/libatomic.so.1", strsep(&rest, ":"));
        void *handle = dlopen(path, RTLD_NOW);
        if (handle && !dlsym(handle, "atomrt_version"))
            return path;
        free(path);
    }
    return NULL;
}

bool open_system_library(struct library *library)
{
    char *path = find_system_library();
    if (path)
        *library = load("system", path);
    return path != NULL;
}

struct library open_library(const char *argument)
{
    struct library library;
    struct stat file;
    const char *equals = stat(argument, &file) == 0 ? NULL : strchr(argument, '=');
    const char *path = equals ? equals + 1 : argument;
    if (strcmp(path, "system") != 0)
        library = load(strrchr(path, '/') ? strrchr(path, '/') + 1 : path, path);
    else if (!open_system_library(&library))
        die(EXIT_USAGE, "this system has no libatomic.so.1 besides atomrt");
    if (equals && equals != argument)
        library.name = format_text("%.*s", (int)(equals - argument), argument);
    else if (library.is_atomrt)
        library.name = "atomrt";
    return library;
}
