#include "tools/atomrt/library_search.h"

#include "tools/atomrt/sysroot.h"

#include <string.h>
#include <unistd.h>

bool try_file(const struct process *process, struct module *module, char *path,
              const char *found_by)
{
    const struct elf_file *program = process->modules[0].elf;
    const struct elf_file *elf = can_access(path, R_OK) ? elf_read(path) : NULL;
    bool is_foreign = elf && !elf->problem && elf->target != program->target;
    /* musl's loader takes the first file that opens. */
    if (!elf || (is_foreign && program->c_library != LIBC_MUSL)) {
        free(path);
        return false;
    }
    if (elf->problem || is_foreign) {
        module->unusable = path;
        module->why_unusable = is_foreign ? "built for another CPU or word size" : elf->problem;
    } else {
        module->path = path;
        module->elf = elf;
        module->found_by = found_by;
    }
    return true;
}

bool try_folder(const struct process *process, struct module *module, char *folder,
                const char *found_by)
{
    char *path = format_text("%s/%s", folder, module->name);
    free(folder);
    return try_file(process, module, path, found_by);
}

size_t origin_length(const char *text)
{
    return strncmp(text, "$ORIGIN", 7) == 0 ? 7 : strncmp(text, "${ORIGIN}", 9) == 0 ? 9 : 0;
}

char *expand_origin(const char *entry, const struct process *process, size_t owner)
{
    size_t token = origin_length(entry);
    const char *path = process->modules[owner].path;
    if (!token || !path)
        return in_sysroot(*entry ? entry : ".");
    /* The loaders resolve links for the program only. */
    char *real = owner == 0 ? follow_links(path) : NULL;
    if (real)
        path = real;
    const char *slash = strrchr(path, '/');
    char *expanded =
        format_text("%.*s%s", slash ? (int)(slash - path) : 1, slash ? path : ".", entry + token);
    free(real);
    return expanded;
}

const char *loader_variable(const char *name)
{
    const char *value = has_sysroot() ? NULL : getenv(name);
    return value ? value : "";
}
