#include "tools/atomrt/commands.h"
#include "tools/atomrt/loader.h"
#include "tools/atomrt/runtime.h"
#include "tools/common.h"
#include "tools/installation.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static void print_mechanisms(void *library)
{
    static const size_t offsets[] = {0, 1, 4, 8, 60};
    static _Alignas(64) const char line[64];
    puts("\nmechanism by size, and by offset in a cache line:\nbytes  aligned  +1       +4       "
         "+8       +60");
    for (size_t size = 1; size <= 17; size++) {
        printf("%-4zu%c", size, size == 17 ? '+' : ' ');
        for (size_t i = 0; i < sizeof offsets / sizeof *offsets; i++) {
            enum atomrt_mechanism mechanism = CALL(atomrt_mechanism_for)(size, line + offsets[i]);
            printf("  %-*s", offsets[i] == 60 ? 0 : 7, CALL(atomrt_mechanism_name)(mechanism));
        }
        putchar('\n');
    }
    puts("\nnative and widened are lock-free; table takes a lock to write.");
}

static void print_table(void *library)
{
    const char *name = CALL(atomrt_table_name)();
    const char *setting = getenv("ATOMRT_TABLE");
    printf("table:    %s, because %s\n", name, CALL(atomrt_table_reason)());
    if (CALL(atomrt_prepare)())
        puts("          no operation waits for a stopped thread\n"
             "          once the program calls atomrt_prepare(), or under 'atomrt run --realtime'");
    else if (strcmp(name, "shared") == 0)
        puts("          any operation may wait for a stopped thread of any process that shares it");
    else if (strcmp(name, "restartable") == 0)
        puts("          membarrier is refused here, so operations may wait for a stopped thread");
    else
        puts("          writes, and some loads, may wait for a stopped thread");
    if (setting && *setting && strcmp(setting, "portable") != 0 &&
        strcmp(setting, "restartable") != 0)
        puts("          ATOMRT_TABLE is ignored, being neither 'portable' nor 'restartable'");
    const char *say = getenv("ATOMRT_SAY_LOCK_FREE");
    if (say && *say)
        puts(strcmp(name, "shared") == 0 && strcmp(say, "1") == 0
                 ? "          is_lock_free says yes of it, because of ATOMRT_SAY_LOCK_FREE"
                 : "          ATOMRT_SAY_LOCK_FREE is ignored, unless it is 1 and the table is "
                   "shared");
}

int describe_library(void)
{
    char *directory = find_runtime_directory();
    char *path = format_text("%s/libatomic.so.1", directory);
    void *library = open_runtime(path);
    printf("version:  %s\nlibrary:  %s\nbackend:  %s\nfeatures:", CALL(atomrt_version)(), path,
           CALL(atomrt_backend)());
    size_t count = 0;
    for (const char *feature; (feature = CALL(atomrt_cpu_feature)(count)); count++)
        printf(" %s", feature);
    puts(count ? "" : " none detected at run time");
    print_table(library);
    print_mechanisms(library);
    free(path);
    free(directory);
    return EXIT_SUCCESS;
}

static void print_line(const char *before, const char *text, const char *after)
{
    fputs(before, stdout);
    print_for_terminal(stdout, text);
    puts(after);
}

/* Includes renamed instances, such as libatomic-1a2b3c.so.1 in a Python wheel. */
static bool is_libatomic(const struct module *module)
{
    const char *name = module->elf.soname ? module->elf.soname : module->name;
    return strncmp(name, "libatomic.so", 12) == 0 || strncmp(name, "libatomic-", 10) == 0;
}

/* Returns false if the library is missing. */
static bool print_libatomic(const struct process *process, const struct module *module)
{
    if (module->path) {
        print_line("libatomic: ", module->path,
                   module->elf.contains_atomrt ? " (atomrt)" : " (not atomrt)");
        printf("  found through %s\n", module->found_by);
    } else {
        print_line("libatomic: ", module->name, " is needed but cannot be found");
    }
    if (module != process->modules &&
        (!module->path || strcmp(module->found_by, "LD_PRELOAD") != 0))
        print_line("  needed by ", process->modules[module->needed_by].path, "");
    return module->path != NULL;
}

static int compare_names(const void *left, const void *right)
{
    return strcmp(*(char *const *)left, *(char *const *)right);
}

static void print_imports(const struct process *process)
{
    bool any = false;
    for (const struct module *module = process->modules; module < process->modules + process->count;
         module++) {
        struct names imports = module->elf.atomic_imports;
        if (imports.count == 0)
            continue;
        any = true;
        print_line("atomic calls imported by ", module->path, ":");
        qsort(imports.items, imports.count, sizeof(char *), compare_names);
        for (size_t i = 0; i < imports.count; i++)
            print_line("  ", imports.items[i], "");
    }
    if (!any)
        puts("atomic calls imported: none");
}

int describe_program(const char *name)
{
    char *path = find_program(name);
    if (!path && access(name, F_OK) != 0)
        die(EXIT_USAGE, "%s: no such file, and no such program in PATH", name);
    struct process process;
    const char *problem = predict_process(path ? path : name, &process);
    if (problem)
        die(EXIT_USAGE, "%s: %s", path ? path : name, problem);

    int status = EXIT_SUCCESS;
    bool any = false;
    print_line("program: ", process.modules[0].path,
               process.modules[0].elf.is_dynamic ? "" : " (statically linked)");
    for (const struct module *module = process.modules; module < process.modules + process.count;
         module++) {
        if (is_libatomic(module)) {
            if (!print_libatomic(&process, module))
                status = EXIT_FAILURE;
        } else if (module->elf.contains_atomrt) {
            print_line("libatomic: a copy of atomrt is linked into ", module->path, "");
        } else {
            if (!module->path)
                print_line("note: ", module->name, " cannot be found, so what it needs is unknown");
            continue;
        }
        any = true;
    }
    if (!any)
        puts("libatomic: none is loaded at start-up");
    print_imports(&process);
    process_free(&process);
    free(path);
    return status;
}
