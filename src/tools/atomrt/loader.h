/* Predicts which libraries the program's loader would map. */
#ifndef ATOMRT_TOOLS_LOADER_H
#define ATOMRT_TOOLS_LOADER_H

#include "tools/atomrt/elf_file.h"

struct module {
    char *name;                 /* as it was asked for */
    char *path;                 /* null if it was not found */
    const struct elf_file *elf; /* empty if so */
    const char *found_by;       /* "RPATH", "LD_LIBRARY_PATH" and so on */
    size_t needed_by;           /* an index; the program is module 0 */
    char *unusable;             /* null, or the file at which the search failed */
    const char *why_unusable;
};

struct process {
    struct module *modules;
    size_t count;
};

/*
 * Looks a bare name up in PATH as a shell does, or in the sysroot's usual folders. Null if there is
 * none. The caller frees it.
 */
char *find_program(const char *name);

/* Returns null, or what is wrong with the program. Either way, call process_free afterwards. */
const char *predict_process(const char *program, struct process *process);
void process_free(struct process *process);

/* The first module with that name or soname, or null. */
const struct module *find_module(const struct process *process, const char *name);

#endif
