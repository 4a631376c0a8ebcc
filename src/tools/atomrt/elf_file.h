/* Reads what the loader would from an ELF file of any class and byte order. Nothing is executed. */
#ifndef ATOMRT_TOOLS_ELF_FILE_H
#define ATOMRT_TOOLS_ELF_FILE_H

#include "tools/atomrt/names.h"

#include <stdbool.h>

enum c_library { LIBC_UNKNOWN, LIBC_GLIBC, LIBC_MUSL, LIBC_UCLIBC, LIBC_BIONIC };

/* Null for the unknown one. */
extern const char *const c_library_names[];

struct elf_file {
    const char *problem; /* null, or why the rest is not to be trusted */
    bool is_other_kind;  /* and that is only that it is no program or shared library */
    bool is_big_endian;
    unsigned target; /* class, byte order and machine: equal when two files can be linked */
    enum c_library c_library;
    bool is_dynamic;
    bool contains_atomrt;
    char *interpreter; /* these four may be null */
    char *soname;
    char *rpath;
    char *runpath;
    struct names needed;
    struct names atomic_imports; /* sorted */
};

/* Links are followed within the sysroot. Each file is read once, and the result is never freed. */
const struct elf_file *elf_read(const char *path);

/* False unless both are known. */
bool differ_in_c_library(const struct elf_file *one, const struct elf_file *other);

#endif
