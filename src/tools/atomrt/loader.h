/* Predicts which libraries the loader would map for a program, following ld.so(8). */
#ifndef ATOMRT_TOOLS_LOADER_H
#define ATOMRT_TOOLS_LOADER_H

#include "tools/atomrt/elf_file.h"

struct module {
    char *name;           /* as it was asked for */
    char *path;           /* null if it was not found */
    const char *found_by; /* "RPATH", "LD_LIBRARY_PATH" and so on */
    size_t needed_by;     /* an index; the program is module 0 */
    struct elf_file elf;
};

struct process {
    struct module *modules;
    size_t count;
};

/* Looks a bare name up in PATH, as a shell does. Null if there is none. The caller frees it. */
char *find_program(const char *name);

/* Returns null, or what is wrong with the program. Either way, call process_free afterwards. */
const char *predict_process(const char *program, struct process *process);
void process_free(struct process *process);

/* The module that satisfies a need for `name`, or null. */
const struct module *find_module(const struct process *process, const char *name);

#endif
