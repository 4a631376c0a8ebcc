/* Reading the fields of an ELF file of any class and byte order, within its bounds. */
#ifndef ATOMRT_TOOLS_ELF_READER_H
#define ATOMRT_TOOLS_ELF_READER_H

#include "base/base.h"

#include <elf.h>

struct reader {
    const unsigned char *bytes;
    uint64_t size;
    bool is_64_bit;
    bool is_big_endian;
    bool is_damaged;    /* set by any read outside the file, which then gives 0 */
    bool is_other_kind; /* of file: no program or shared library, and never was one */
    uint64_t headers;
    uint64_t header_count;
    uint64_t dynamic[DT_NUM];
    uint64_t symbol_count; /* 0 unless the file says */
};

/* Returns null, or what is wrong with the file. Either way, call close_reader afterwards. */
const char *open_reader(const char *path, struct reader *reader);
void close_reader(struct reader *reader);

uint64_t read_number(struct reader *reader, uint64_t offset, size_t width);
const char *string_at(struct reader *reader, uint64_t offset);

/* These use the caller's `reader`. */
#define SIZE(type) (reader->is_64_bit ? sizeof(Elf64_##type) : sizeof(Elf32_##type))
#define FIELD_OF(type, base, member) \
    read_number(reader, (base) + offsetof(type, member), sizeof(((type *)0)->member))
#define FIELD(type, base, member) \
    (reader->is_64_bit ? FIELD_OF(Elf64_##type, base, member) \
                       : FIELD_OF(Elf32_##type, base, member))
#define SEGMENT(index, member) FIELD(Phdr, reader->headers + (index)*SIZE(Phdr), member)

#endif
