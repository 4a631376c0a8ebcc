/* Reads what the loader would from an ELF file of any class and byte order. Nothing is executed. */
#ifndef ATOMRT_TOOLS_ELF_FILE_H
#define ATOMRT_TOOLS_ELF_FILE_H

#include <stdbool.h>
#include <stddef.h>

struct names {
    char **items;
    size_t count;
};

struct elf_file {
    unsigned target; /* class, byte order and machine: equal when two files can be linked */
    bool is_dynamic;
    bool contains_atomrt;
    char *soname; /* these three may be null */
    char *rpath;
    char *runpath;
    struct names needed;
    struct names atomic_imports;
};

/* Returns null, or what is wrong with the file. Either way, call elf_free afterwards. */
const char *elf_read(const char *path, struct elf_file *file);
void elf_free(struct elf_file *file);

#endif
