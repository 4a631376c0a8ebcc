/*
 * musl's loader has no cache. It tries LD_LIBRARY_PATH, then the run path of every module up the
 * chain, of either kind, and then the folders in its path file.
 */
#include "base/base.h"
#include "tools/atomrt/library_search.h"
#include "tools/atomrt/sysroot.h"

#include <stdint.h>
#include <string.h>

#define NO_OWNER SIZE_MAX

/* $ORIGIN means something only in a list that has an owner. Empty entries are skipped. */
static bool try_list(const struct process *process, struct module *module, const char *folders,
                     size_t owner, const char *found_by)
{
    char *list = format_text("%s", folders);
    bool is_over = false;
    for (char *rest = list, *entry; !is_over && (entry = strsep(&rest, ":\n"));)
        if (*entry)
            is_over = try_folder(process, module,
                                 owner == NO_OWNER ? in_sysroot(entry)
                                                   : expand_origin(entry, process, owner),
                                 found_by);
    free(list);
    return is_over;
}

static bool try_run_path(const struct process *process, struct module *module, size_t owner)
{
    const struct elf_file *elf = process->modules[owner].elf;
    const char *list = elf->runpath ? elf->runpath : elf->rpath;
    if (!list)
        return false;
    /* Any other variable, such as $LIB, voids the whole list. */
    for (const char *sign = list; (sign = strchr(sign, '$')); sign++)
        if (!origin_length(sign))
            return false;
    return try_list(process, module, list, owner, elf->runpath ? "RUNPATH" : "RPATH");
}

/* Null if there is none. A library names no loader, so it gets the one in /lib for its target. */
static char *find_loader(const struct elf_file *program)
{
    if (program->interpreter)
        return in_sysroot(program->interpreter);
    struct names loaders = {0};
    char *folder = in_sysroot("/lib");
    char *found = NULL;
    list_folder(folder, "ld-musl-*.so.1", &loaders);
    for (size_t i = 0; !found && i < loaders.count; i++)
        if (elf_read(loaders.items[i])->target == program->target)
            found = format_text("%s", loaders.items[i]);
    free_names(&loaders);
    free(folder);
    return found;
}

/* PREFIX/lib/ld-musl-ARCH.so.1 reads PREFIX/etc/ld-musl-ARCH.path. Null if there is no such file.
 */
static char *read_path_file(const char *loader)
{
    const char *name = loader ? strrchr(loader, '/') : NULL;
    const char *folder = name ? memrchr(loader, '/', (size_t)(name - loader)) : NULL;
    if (!folder)
        return NULL;
    size_t size;
    char *path = format_text("%.*s/etc%.*s.path", (int)(folder - loader), loader,
                             (int)strcspn(name, "."), name);
    char *list = read_file(path, &size);
    free(path);
    return list;
}

/* The loader is also the C library, and answers to the names of all its traditional parts. */
static bool is_part_of_loader(const char *name)
{
    static const char *const parts[] = {"libc.",  "libpthread.", "librt.",   "libm.",
                                        "libdl.", "libutil.",    "libxnet.", "ld-musl-"};
    for (size_t i = 0; i < COUNT_OF(parts); i++)
        if (strncmp(name, parts[i], strlen(parts[i])) == 0)
            return true;
    return false;
}

bool search_as_musl(const struct process *process, struct module *module)
{
    if (strchr(module->name, '/'))
        return try_file(process, module, in_sysroot(module->name), "its path");
    if (is_part_of_loader(module->name)) {
        char *loader = find_loader(process->modules[0].elf);
        return loader && try_file(process, module, loader, "the loader");
    }
    if (try_list(process, module, loader_variable("LD_LIBRARY_PATH"), NO_OWNER, "LD_LIBRARY_PATH"))
        return true;
    for (size_t owner = module->needed_by;; owner = process->modules[owner].needed_by) {
        if (try_run_path(process, module, owner))
            return true;
        if (owner == 0)
            break;
    }
    char *loader = find_loader(process->modules[0].elf);
    char *list = read_path_file(loader);
    bool is_over = try_list(process, module, list ? list : "/lib:/usr/local/lib:/usr/lib", NO_OWNER,
                            list ? "the loader's path file" : "the default path");
    free(list);
    free(loader);
    return is_over;
}
