/* As in ld.so(8). It also stands in for the loaders of uClibc and bionic. */
#include "base/base.h"
#include "tools/atomrt/library_search.h"
#include "tools/atomrt/sysroot.h"

#include <endian.h>
#include <stdint.h>
#include <string.h>

static bool try_list(const struct process *process, struct module *module, const char *folders,
                     size_t owner, const char *found_by)
{
    if (!folders || !*folders)
        return false;
    char *list = format_text("%s", folders);
    bool is_over = false;
    for (char *rest = list, *entry; !is_over && (entry = strsep(&rest, ":;"));)
        is_over = try_folder(process, module, expand_origin(entry, process, owner), found_by);
    free(list);
    return is_over;
}

/* The cache is a header, entries in order of preference, then strings. Offsets count from its
 * start. */
#define CACHE_MAGIC "glibc-ld.so.cache1.1"
enum { CACHE_HEADER_SIZE = 48 };
struct cache_entry {
    uint32_t flags, name, path, unused;
    uint64_t required_features;
};

/* Null if there is none. It may follow a cache in an older format. */
static const char *find_cache(size_t *size)
{
    static bool is_read;
    static char *file;
    static size_t file_size;
    if (!is_read) {
        char *path = in_sysroot("/etc/ld.so.cache");
        file = read_file(path, &file_size);
        free(path);
        is_read = true;
    }
    const char *cache = file ? memmem(file, file_size, CACHE_MAGIC, strlen(CACHE_MAGIC)) : NULL;
    *size = cache ? file_size - (size_t)(cache - file) : 0;
    return *size >= CACHE_HEADER_SIZE ? cache : NULL;
}

static uint32_t from_target(const struct process *process, uint32_t number)
{
    return process->modules[0].elf->is_big_endian ? be32toh(number) : le32toh(number);
}

static bool try_cache(const struct process *process, struct module *module)
{
    size_t size;
    const char *cache = find_cache(&size);
    if (!cache)
        return false;
    uint32_t count;
    struct cache_entry entry;
    memcpy(&count, cache + strlen(CACHE_MAGIC), sizeof count);
    size_t room = (size - CACHE_HEADER_SIZE) / sizeof entry;
    for (size_t i = 0; i < from_target(process, count) && i < room; i++) {
        memcpy(&entry, cache + CACHE_HEADER_SIZE + i * sizeof entry, sizeof entry);
        uint32_t name = from_target(process, entry.name);
        uint32_t path = from_target(process, entry.path);
        if (name < size && path < size && !entry.required_features &&
            strcmp(cache + name, module->name) == 0 &&
            try_file(process, module, in_sysroot(cache + path), "the loader's cache"))
            return true;
    }
    return false;
}

/* Each loader has a few of these built in. The files in the others are for other targets. */
static struct names default_folders(void)
{
    static const char *const multiarch_parents[] = {"/lib", "/usr/lib"};
    static const char *const others[] = {"/lib64/lp64d", "/usr/lib64/lp64d", "/lib64", "/usr/lib64",
                                         "/lib32",       "/usr/lib32",       "/lib",   "/usr/lib"};
    static struct names folders;
    if (folders.count)
        return folders;
    for (size_t i = 0; i < COUNT_OF(multiarch_parents); i++) {
        char *parent = in_sysroot(multiarch_parents[i]);
        list_folder(parent, "*-linux-gnu*", &folders);
        free(parent);
    }
    for (size_t i = 0; i < COUNT_OF(others); i++)
        add_name(&folders, in_sysroot(others[i]));
    return folders;
}

static bool try_default_folders(const struct process *process, struct module *module)
{
    struct names folders = default_folders();
    for (size_t i = 0; i < folders.count; i++)
        if (try_folder(process, module, format_text("%s", folders.items[i]), "the default path"))
            return true;
    return false;
}

bool search_as_glibc(const struct process *process, struct module *module)
{
    if (strchr(module->name, '/'))
        return try_file(process, module, expand_origin(module->name, process, module->needed_by),
                        "its path");
    const char *runpath = process->modules[module->needed_by].elf->runpath;
    /* An RPATH is inherited from every module up the chain, unless the asker has a RUNPATH. */
    for (size_t owner = module->needed_by; !runpath; owner = process->modules[owner].needed_by) {
        const struct elf_file *elf = process->modules[owner].elf;
        if (!elf->runpath && try_list(process, module, elf->rpath, owner, "RPATH"))
            return true;
        if (owner == 0)
            break;
    }
    return try_list(process, module, loader_variable("LD_LIBRARY_PATH"), 0, "LD_LIBRARY_PATH") ||
           try_list(process, module, runpath, module->needed_by, "RUNPATH") ||
           try_cache(process, module) || try_default_folders(process, module);
}
