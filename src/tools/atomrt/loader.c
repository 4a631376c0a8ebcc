#include "tools/atomrt/loader.h"

#include "tools/atomrt/library_search.h"
#include "tools/atomrt/sysroot.h"
#include "tools/common.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* Far more than any real program maps; bounds the work on a crafted file. */
enum { MOST_MODULES = 4096 };

char *find_program(const char *name)
{
    if (strchr(name, '/'))
        return locate(name);
    const char *setting = has_sysroot()
                              ? "/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin"
                              : getenv("PATH");
    char *list = format_text("%s", setting ? setting : "/bin:/usr/bin");
    char *found = NULL;
    for (char *rest = list, *directory; !found && (directory = strsep(&rest, ":"));) {
        char *folder = in_sysroot(*directory ? directory : ".");
        found = format_text("%s/%s", folder, name);
        free(folder);
        if (!S_ISREG(mode_of(found)) || !can_access(found, X_OK)) {
            free(found);
            found = NULL;
        }
    }
    free(list);
    return found;
}

static const struct module *find(const struct process *process, const char *name, bool by_soname)
{
    for (size_t i = 0; i < process->count; i++) {
        const struct module *module = &process->modules[i];
        if (strcmp(module->name, name) == 0 ||
            (by_soname && module->elf->soname && strcmp(module->elf->soname, name) == 0))
            return module;
    }
    return NULL;
}

const struct module *find_module(const struct process *process, const char *name)
{
    return find(process, name, true);
}

static void load(struct process *process, const char *name, size_t needed_by, bool is_preload)
{
    static const struct elf_file empty;
    bool is_musl = process->modules[0].elf->c_library == LIBC_MUSL;
    /* musl ignores sonames, so there a preloaded library does not spare the search for its name. */
    if (process->count == MOST_MODULES || find(process, name, !is_musl))
        return;
    struct module module = {.name = format_text("%s", name), .elf = &empty, .needed_by = needed_by};
    (is_musl ? search_as_musl : search_as_glibc)(process, &module);
    if (module.path && is_preload)
        module.found_by = "LD_PRELOAD";
    process->modules = resize_array(process->modules, process->count + 1, sizeof module);
    process->modules[process->count++] = module;
}

const char *predict_process(const char *program, struct process *process)
{
    const struct elf_file *elf = elf_read(program);
    *process =
        (struct process){.modules = resize_array(NULL, 1, sizeof(struct module)), .count = 1};
    process->modules[0] = (struct module){.name = format_text("%s", ""),
                                          .path = format_text("%s", program),
                                          .elf = elf,
                                          .found_by = "its path"};
    if (elf->problem || !elf->is_dynamic)
        return elf->problem;

    char *preloads = format_text("%s", loader_variable("LD_PRELOAD"));
    for (char *rest = preloads, *name; (name = strsep(&rest, ": "));)
        load(process, name, 0, true);
    free(preloads);
    for (size_t i = 0; i < process->count; i++)
        for (size_t j = 0; j < process->modules[i].elf->needed.count; j++)
            load(process, process->modules[i].elf->needed.items[j], i, false);
    return NULL;
}

void process_free(struct process *process)
{
    for (size_t i = 0; i < process->count; i++) {
        free(process->modules[i].name);
        free(process->modules[i].path);
        free(process->modules[i].unusable);
    }
    free(process->modules);
}
