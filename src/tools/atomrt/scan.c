/* atomrt info with operands: one program in full, or a list of the files that need a libatomic. */
#include "atomrt/atomrt.h"
#include "tools/atomrt/commands.h"
#include "tools/atomrt/needs.h"
#include "tools/atomrt/sysroot.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/vfs.h>

struct scan {
    bool as_json;
    bool is_list;
    bool lacks_libatomic;
    size_t examined;
    size_t shown;
    struct names bad_paths;
    struct names problems; /* one for each of those */
};

static void report_problem(struct scan *scan, const char *path, const char *problem)
{
    print_warning("%s: %s", path, problem);
    add_name(&scan->bad_paths, format_text("%s", path));
    add_name(&scan->problems, format_text("%s", problem));
}

static void show(struct scan *scan, const struct process *process)
{
    scan->lacks_libatomic |= lacks_libatomic(process);
    if (scan->as_json) {
        fputs(scan->shown ? ",\n    " : "\n    ", stdout);
        print_needs_as_json(process);
    } else {
        (scan->is_list ? print_needs_briefly : print_needs)(process);
    }
    scan->shown++;
}

static void scan_file(struct scan *scan, const char *path, bool was_named)
{
    struct process process;
    const char *problem = predict_process(path, &process);
    if (!problem) {
        scan->examined++;
        if (!scan->is_list || needs_libatomic(&process))
            show(scan, &process);
    } else if (was_named || !process.modules[0].elf->is_other_kind) {
        report_problem(scan, path, problem);
    }
    process_free(&process);
}

/* Their files are not what they seem: mapping one of sysfs may read a device's registers. */
static bool is_kernel_folder(const char *real)
{
    enum { PROC_MAGIC = 0x9fa0, SYSFS_MAGIC = 0x62656572 };
    struct statfs system;
    return statfs(real, &system) == 0 &&
           (system.f_type == PROC_MAGIC || system.f_type == SYSFS_MAGIC);
}

/* Links in it are not followed, so that each file comes once and the scan stays inside. */
static void scan_folder(struct scan *scan, const char *folder)
{
    char *real = follow_links(folder);
    struct names paths = {0};
    int error = is_kernel_folder(real) ? 0 : list_folder(folder, "*", &paths);
    if (error)
        report_problem(scan, folder, strerror(error));
    for (size_t i = 0; i < paths.count; i++) {
        struct stat status;
        char *entry = format_text("%s%s", real, strrchr(paths.items[i], '/'));
        if (lstat(entry, &status) != 0)
            report_problem(scan, paths.items[i], strerror(errno));
        else if (S_ISDIR(status.st_mode))
            scan_folder(scan, paths.items[i]);
        else if (S_ISREG(status.st_mode))
            scan_file(scan, paths.items[i], false);
        free(entry);
    }
    free_names(&paths);
    free(real);
}

/* A lone name is first a command, as for `run`. Several probably come from a wildcard. */
static void scan_operand(struct scan *scan, const char *name)
{
    char *file = locate(name);
    char *program = scan->is_list && mode_of(file) ? NULL : find_program(name);
    const char *path = program ? program : file;
    if (!program && !mode_of(file)) {
        report_problem(scan, name, "no such file, and no such program in PATH");
    } else if (S_ISDIR(mode_of(path))) {
        scan->is_list = true;
        scan_folder(scan, path);
    } else {
        scan_file(scan, path, true);
    }
    free(program);
    free(file);
}

static void finish_json(const struct scan *scan)
{
    printf("\n  ],\n  \"examined\": %zu,\n  \"problems\": [", scan->examined);
    for (size_t i = 0; i < scan->problems.count; i++) {
        print_json_text(stdout,
                        i ? ",\n    {\"path\": " : "\n    {\"path\": ", scan->bad_paths.items[i]);
        print_json_text(stdout, ", \"problem\": ", scan->problems.items[i]);
        putchar('}');
    }
    fputs("\n  ]\n}\n", stdout);
}

static void print_summary(const struct scan *scan)
{
    printf("programs and libraries that need a libatomic: %zu of %zu", scan->shown, scan->examined);
    if (scan->problems.count > 0)
        printf("; %zu more could not be read", scan->problems.count);
    putchar('\n');
}

int describe_files(char **names, const struct options *options)
{
    struct scan scan = {.as_json = options->as_json, .is_list = names[1] != NULL};
    if (scan.as_json)
        fputs("{\n  \"version\": \"" ATOMRT_VERSION "\",\n  \"files\": [", stdout);
    for (; *names; names++)
        scan_operand(&scan, *names);
    if (scan.as_json)
        finish_json(&scan);
    else if (scan.is_list)
        print_summary(&scan);
    int status = scan.problems.count > 0 ? EXIT_USAGE
                 : scan.lacks_libatomic  ? EXIT_FAILURE
                                         : EXIT_SUCCESS;
    free_names(&scan.bad_paths);
    free_names(&scan.problems);
    return status;
}
