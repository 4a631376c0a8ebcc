#include "tools/atomrt/loader.h"

#include "tools/common.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* Far more than any real program maps; bounds the work on a crafted file. */
enum { MOST_MODULES = 4096 };

char *find_program(const char *name)
{
    if (strchr(name, '/'))
        return format_text("%s", name);
    const char *setting = getenv("PATH");
    char *list = format_text("%s", setting ? setting : "/bin:/usr/bin");
    char *found = NULL;
    for (char *rest = list, *directory; !found && (directory = strsep(&rest, ":"));) {
        struct stat status;
        found = format_text("%s/%s", *directory ? directory : ".", name);
        if (stat(found, &status) != 0 || !S_ISREG(status.st_mode) || access(found, X_OK) != 0) {
            free(found);
            found = NULL;
        }
    }
    free(list);
    return found;
}

/* Takes `path` over. The loader passes over files built for another target. */
static bool try_file(const struct process *process, struct module *module, char *path,
                     const char *found_by)
{
    if (!elf_read(path, &module->elf) && module->elf.target == process->modules[0].elf.target) {
        module->path = path;
        module->found_by = found_by;
        return true;
    }
    elf_free(&module->elf);
    module->elf = (struct elf_file){0};
    free(path);
    return false;
}

static char *expand_origin(const char *directory, const struct process *process, size_t owner)
{
    size_t token = strncmp(directory, "$ORIGIN", 7) == 0     ? 7
                   : strncmp(directory, "${ORIGIN}", 9) == 0 ? 9
                                                             : 0;
    const char *path = process->modules[owner].path;
    if (!token || !path)
        return format_text("%s", *directory ? directory : ".");
    /* The loader resolves links for the program only. */
    char *real = owner == 0 ? realpath(path, NULL) : NULL;
    if (real)
        path = real;
    const char *slash = strrchr(path, '/');
    char *expanded = format_text("%.*s%s", slash ? (int)(slash - path) : 1, slash ? path : ".",
                                 directory + token);
    free(real);
    return expanded;
}

static bool try_directories(const struct process *process, struct module *module,
                            const char *directories, size_t owner, const char *found_by)
{
    if (!directories || !*directories)
        return false;
    char *list = format_text("%s", directories);
    bool found = false;
    for (char *rest = list, *entry; !found && (entry = strsep(&rest, ":;"));) {
        char *directory = expand_origin(entry, process, owner);
        found = try_file(process, module, format_text("%s/%s", directory, module->name), found_by);
        free(directory);
    }
    free(list);
    return found;
}

/*
 * glibc's cache: a header, entries in order of preference, then strings. Offsets count from the
 * header.
 */
static bool try_cache(const struct process *process, struct module *module)
{
    static const char magic[] = "glibc-ld.so.cache1.1";
    enum { HEADER_SIZE = 48 };
    struct entry {
        uint32_t flags, name, path, unused;
        uint64_t required_features;
    } entry;
    struct stat status;
    FILE *stream = fopen("/etc/ld.so.cache", "rb");
    if (!stream)
        return false;
    size_t size = fstat(fileno(stream), &status) == 0 ? (size_t)status.st_size : 0;
    char *bytes = resize_array(NULL, size + 1, 1);
    size = fread(bytes, 1, size, stream);
    bytes[size] = '\0';
    fclose(stream);

    bool found = false;
    const char *cache = memmem(bytes, size, magic, strlen(magic));
    size = cache ? size - (size_t)(cache - bytes) : 0;
    uint32_t count = 0;
    if (size >= HEADER_SIZE)
        memcpy(&count, cache + strlen(magic), sizeof count);
    for (size_t i = 0; !found && i < count && HEADER_SIZE + (i + 1) * sizeof entry <= size; i++) {
        memcpy(&entry, cache + HEADER_SIZE + i * sizeof entry, sizeof entry);
        if (entry.name < size && entry.path < size && !entry.required_features &&
            strcmp(cache + entry.name, module->name) == 0)
            found = try_file(process, module, format_text("%s", cache + entry.path),
                             "the loader's cache");
    }
    free(bytes);
    return found;
}

static bool search(const struct process *process, struct module *module)
{
    if (strchr(module->name, '/'))
        return try_file(process, module, expand_origin(module->name, process, module->needed_by),
                        "its path");
    const char *runpath = process->modules[module->needed_by].elf.runpath;
    /* An RPATH is inherited from every module up the chain, unless the asker has a RUNPATH. */
    for (size_t owner = module->needed_by; !runpath; owner = process->modules[owner].needed_by) {
        const struct elf_file *elf = &process->modules[owner].elf;
        if (!elf->runpath && try_directories(process, module, elf->rpath, owner, "RPATH"))
            return true;
        if (owner == 0)
            break;
    }
    return try_directories(process, module, getenv("LD_LIBRARY_PATH"), 0, "LD_LIBRARY_PATH") ||
           try_directories(process, module, runpath, module->needed_by, "RUNPATH") ||
           try_cache(process, module) ||
           try_directories(process, module, SYSTEM_DIRECTORIES, 0, "the default path");
}

const struct module *find_module(const struct process *process, const char *name)
{
    for (size_t i = 0; i < process->count; i++) {
        const struct module *module = &process->modules[i];
        if (strcmp(module->name, name) == 0 ||
            (module->elf.soname && strcmp(module->elf.soname, name) == 0))
            return module;
    }
    return NULL;
}

static void load(struct process *process, const char *name, size_t needed_by, bool is_preload)
{
    if (process->count == MOST_MODULES || find_module(process, name))
        return;
    struct module module = {.name = format_text("%s", name), .needed_by = needed_by};
    if (search(process, &module) && is_preload)
        module.found_by = "LD_PRELOAD";
    process->modules = resize_array(process->modules, process->count + 1, sizeof module);
    process->modules[process->count++] = module;
}

const char *predict_process(const char *program, struct process *process)
{
    *process =
        (struct process){.modules = resize_array(NULL, 1, sizeof(struct module)), .count = 1};
    process->modules[0] = (struct module){
        .name = format_text("%s", ""), .path = format_text("%s", program), .found_by = "its path"};
    const char *problem = elf_read(program, &process->modules[0].elf);
    if (problem || !process->modules[0].elf.is_dynamic)
        return problem;

    const char *setting = getenv("LD_PRELOAD");
    char *preloads = format_text("%s", setting ? setting : "");
    for (char *rest = preloads, *name; (name = strsep(&rest, ": "));)
        load(process, name, 0, true);
    free(preloads);
    for (size_t i = 0; i < process->count; i++)
        for (size_t j = 0; j < process->modules[i].elf.needed.count; j++)
            load(process, process->modules[i].elf.needed.items[j], i, false);
    return NULL;
}

void process_free(struct process *process)
{
    for (size_t i = 0; i < process->count; i++) {
        free(process->modules[i].name);
        free(process->modules[i].path);
        elf_free(&process->modules[i].elf);
    }
    free(process->modules);
}
