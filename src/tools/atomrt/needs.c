#include "tools/atomrt/needs.h"

#include "tools/common.h"

#include <string.h>

#define EACH_MODULE(module, process) \
    for (const struct module *module = (process)->modules; \
         module < (process)->modules + (process)->count; module++)

/* Includes renamed instances, such as libatomic-1a2b3c.so.1 in a Python wheel. */
static bool names_libatomic(const char *path)
{
    const char *slash = strrchr(path, '/');
    const char *name = slash ? slash + 1 : path;
    return strncmp(name, "libatomic.so", 12) == 0 || strncmp(name, "libatomic-", 10) == 0;
}

static bool is_libatomic(const struct module *module)
{
    return names_libatomic(module->elf->soname ? module->elf->soname : module->name);
}

bool needs_libatomic(const struct process *process)
{
    EACH_MODULE (module, process)
        for (size_t i = 0; i < module->elf->needed.count; i++)
            if (names_libatomic(module->elf->needed.items[i]))
                return true;
    return process->modules[0].elf->atomic_imports.count > 0;
}

bool lacks_libatomic(const struct process *process)
{
    EACH_MODULE (module, process)
        if (is_libatomic(module) && !module->path)
            return true;
    return false;
}

/* Null for the program itself, and for a library that is preloaded. */
static const char *asker_of(const struct process *process, const struct module *module)
{
    bool is_preloaded = module->path && strcmp(module->found_by, "LD_PRELOAD") == 0;
    return module == process->modules || is_preloaded ? NULL
                                                      : process->modules[module->needed_by].path;
}

static void print_between(const char *before, const char *text, const char *after)
{
    fputs(before, stdout);
    print_for_terminal(stdout, text);
    fputs(after, stdout);
}

static void print_libatomic(const struct process *process, const struct module *module,
                            const char *indent)
{
    const struct elf_file *program = process->modules[0].elf;
    printf("%slibatomic: ", indent);
    if (module->path)
        print_between("", module->path,
                      module->elf->contains_atomrt ? " (atomrt)\n" : " (not atomrt)\n");
    else
        print_between("", module->name, " is needed but cannot be found\n");
    if (module->unusable) {
        fputs(indent, stdout);
        print_between("  the loader stops at ", module->unusable, ": ");
        puts(module->why_unusable);
    }
    if (differ_in_c_library(module->elf, program))
        printf("%s  built for %s, and the program for %s\n", indent,
               c_library_names[module->elf->c_library], c_library_names[program->c_library]);
}

void print_needs(const struct process *process)
{
    bool has_libatomic = false;
    print_between("program: ", process->modules[0].path,
                  process->modules[0].elf->is_dynamic ? "\n" : " (statically linked)\n");
    EACH_MODULE (module, process) {
        has_libatomic |= is_libatomic(module) || module->elf->contains_atomrt;
        if (is_libatomic(module)) {
            print_libatomic(process, module, "");
            if (module->path)
                printf("  found through %s\n", module->found_by);
            if (asker_of(process, module))
                print_between("  needed by ", asker_of(process, module), "\n");
        } else if (module->elf->contains_atomrt) {
            print_between("libatomic: a copy of atomrt is linked into ", module->path, "\n");
        } else if (!module->path) {
            print_between("note: ", module->name,
                          " cannot be found, so what it needs is unknown\n");
        }
    }
    if (!has_libatomic)
        puts("libatomic: none is loaded at start-up");

    bool has_imports = false;
    EACH_MODULE (module, process) {
        struct names calls = module->elf->atomic_imports;
        has_imports |= calls.count > 0;
        if (calls.count > 0)
            print_between("atomic calls imported by ", module->path, ":\n");
        for (size_t i = 0; i < calls.count; i++)
            print_between("  ", calls.items[i], "\n");
    }
    if (!has_imports)
        puts("atomic calls imported: none");
}

void print_needs_briefly(const struct process *process)
{
    bool has_libatomic = false;
    bool has_imports = false;
    print_between("", process->modules[0].path, "\n");
    EACH_MODULE (module, process) {
        has_libatomic |= is_libatomic(module);
        if (is_libatomic(module))
            print_libatomic(process, module, "  ");
    }
    if (!has_libatomic)
        puts("  libatomic: it names none, so another module must supply its calls");
    EACH_MODULE (module, process) {
        struct names calls = module->elf->atomic_imports;
        if (calls.count == 0)
            continue;
        has_imports = true;
        if (module == process->modules)
            fputs("  calls:", stdout);
        else
            print_between("  calls from ", module->path, ":");
        for (size_t i = 0; i < calls.count; i++)
            print_between(" ", calls.items[i], "");
        putchar('\n');
    }
    if (!has_imports)
        puts("  calls: none");
}

static void print_json_truth(const char *before, bool truth)
{
    printf("%s%s", before, truth ? "true" : "false");
}

static void print_json_libatomic(const struct process *process, const struct module *module)
{
    print_json_text(stdout, "{\"name\": ", *module->name ? module->name : NULL);
    print_json_text(stdout, ", \"path\": ", module->path);
    print_json_truth(", \"atomrt\": ", module->elf->contains_atomrt);
    print_json_truth(", \"linked_in\": ", !is_libatomic(module));
    print_json_text(stdout, ", \"c_library\": ", c_library_names[module->elf->c_library]);
    print_json_text(stdout, ", \"found_through\": ", module->found_by);
    print_json_text(stdout, ", \"needed_by\": ", asker_of(process, module));
    print_json_text(stdout, ", \"stopped_at\": ", module->unusable);
    putchar('}');
}

static void print_json_imports(const struct module *module)
{
    struct names calls = module->elf->atomic_imports;
    print_json_text(stdout, "{\"module\": ", module->path);
    for (size_t i = 0; i < calls.count; i++)
        print_json_text(stdout, i ? ", " : ", \"calls\": [", calls.items[i]);
    fputs("]}", stdout);
}

void print_needs_as_json(const struct process *process)
{
    const struct module *program = process->modules;
    print_json_text(stdout, "{\"path\": ", program->path);
    print_json_text(stdout, ", \"c_library\": ", c_library_names[program->elf->c_library]);
    print_json_truth(", \"static\": ", !program->elf->is_dynamic);
    print_json_truth(", \"needs_libatomic\": ", needs_libatomic(process));

    size_t count = 0;
    fputs(",\n     \"libatomics\": [", stdout);
    EACH_MODULE (module, process)
        if (is_libatomic(module) || module->elf->contains_atomrt) {
            fputs(count++ ? ", " : "", stdout);
            print_json_libatomic(process, module);
        }
    count = 0;
    fputs("],\n     \"imports\": [", stdout);
    EACH_MODULE (module, process)
        if (module->elf->atomic_imports.count > 0) {
            fputs(count++ ? ", " : "", stdout);
            print_json_imports(module);
        }
    count = 0;
    fputs("],\n     \"not_found\": [", stdout);
    EACH_MODULE (module, process)
        if (!module->path)
            print_json_text(stdout, count++ ? ", " : "", module->name);
    fputs("]}", stdout);
}
