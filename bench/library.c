#include "library.h"

#include "system.h"
#include "tools/common.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

const char *const call_names[] = {"load", "store", "exchange", "cas", "add"};
const char *const strength_names[] = {"relaxed", "acq_rel", "seq_cst"};

static function required(const struct library *library, const char *name)
{
    function found = (function)find_symbol(library->handle, name);
    if (!found)
        die(EXIT_USAGE, "%s lacks the symbol %s", library->path, name);
    return found;
}

static bool find_exported(const struct library *library, size_t width, enum strength strength,
                          struct calls *calls)
{
    static const char *const stems[] = {"load", "store", "exchange", "compare_exchange",
                                        "fetch_add"};
    (void)strength;
    *calls = (struct calls){0};
    for (int call = 0; call < (width ? CALL_COUNT : CALL_ADD); call++) {
        char *name = width ? format_text("__atomic_%s_%zu", stems[call], width)
                           : format_text("__atomic_%s", stems[call]);
        calls->of[call] = required(library, name);
        free(name);
    }
    return true;
}

static void copy_answer(const struct library *library, const char *query, const char *fallback,
                        char *answer, size_t size)
{
    const char *(*ask)(void) = (const char *(*)(void))find_symbol(library->handle, query);
    snprintf(answer, size, "%s", ask ? ask() : fallback);
}

/* Returns null, or why the library cannot. */
static const char *share_if_asked(const struct library *library)
{
    if (!library->table || strcmp(library->table, "shared") != 0)
        return NULL;
    const char *(*share)(const char *) =
        (const char *(*)(const char *))find_symbol(library->handle, "atomrt_share");
    return share ? share_new_table(share) : "it is older than 0.14.0";
}

struct identity load_library(struct library *library)
{
    const char *path = library->path;
    struct stat file;
    if (stat(path, &file) != 0)
        die(EXIT_USAGE, "cannot open %s: %s", path, strerror(errno));
    if (!S_ISREG(file.st_mode))
        die(EXIT_USAGE, "%s is not a regular file", path);
    if (library->table) {
        putenv(format_text("ATOMRT_TABLE=%s", library->table));
        putenv(format_text("ATOMRT_SHARE="));
    }

    library->handle = open_library(path);
    if (!find_symbol(library->handle, "__atomic_load"))
        die(EXIT_USAGE, "%s is not a libatomic: it has no __atomic_load", path);
    library->find = find_exported;
    library->is_lock_free = (bool (*)(size_t, void *))required(library, "__atomic_is_lock_free");
    library->prepare = (int (*)(void))find_symbol(library->handle, "atomrt_prepare");

    struct identity identity = {.is_atomrt =
                                    find_symbol(library->handle, "atomrt_version") != NULL};
    if (identity.is_atomrt) {
        const char *refusal = share_if_asked(library);
        copy_answer(library, "atomrt_table_name", "portable", identity.table,
                    sizeof identity.table);
        copy_answer(library, "atomrt_table_reason", "it is older than 0.3.0", identity.table_reason,
                    sizeof identity.table_reason);
        copy_answer(library, "atomrt_table_build", "unknown", identity.build,
                    sizeof identity.build);
        if (refusal)
            snprintf(identity.table_reason, sizeof identity.table_reason, "%s", refusal);
    }
    return identity;
}
