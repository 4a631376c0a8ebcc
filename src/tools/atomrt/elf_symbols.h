/* Naming a place in an ELF file's code. */
#ifndef ATOMRT_TOOLS_ELF_SYMBOLS_H
#define ATOMRT_TOOLS_ELF_SYMBOLS_H

#include <stdint.h>

struct location {
    uint64_t address; /* as linked, for addr2line; or the offset, if the file cannot be read */
    char *symbol;     /* the function around it, or null; the caller frees it */
    uint64_t symbol_offset;
};

struct location elf_locate(const char *path, uint64_t offset);

#endif
