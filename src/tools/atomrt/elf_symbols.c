#include "tools/atomrt/elf_symbols.h"

#include "tools/atomrt/elf_reader.h"
#include "tools/common.h"

#define SECTION(index, member) FIELD(Shdr, FIELD(Ehdr, 0, e_shoff) + (index)*SIZE(Shdr), member)

static uint64_t address_of_offset(struct reader *reader, uint64_t offset)
{
    for (uint64_t i = 0; i < reader->header_count && !reader->is_damaged; i++)
        if (SEGMENT(i, p_type) == PT_LOAD && offset - SEGMENT(i, p_offset) < SEGMENT(i, p_filesz))
            return offset - SEGMENT(i, p_offset) + SEGMENT(i, p_vaddr);
    return offset;
}

static void search_symbols(struct reader *reader, uint64_t section, struct location *location)
{
    uint64_t strings = SECTION(SECTION(section, sh_link), sh_offset);
    uint64_t end = SECTION(section, sh_offset) + SECTION(section, sh_size);
    /* A Thumb function's value is odd. */
    uint64_t mask = FIELD(Ehdr, 0, e_machine) == EM_ARM ? ~UINT64_C(1) : UINT64_MAX;
    for (uint64_t symbol = SECTION(section, sh_offset);
         symbol < end && !reader->is_damaged && !location->symbol; symbol += SIZE(Sym)) {
        uint64_t distance = location->address - (FIELD(Sym, symbol, st_value) & mask);
        if (distance < FIELD(Sym, symbol, st_size) &&
            ELF32_ST_TYPE(FIELD(Sym, symbol, st_info)) == STT_FUNC) {
            location->symbol =
                format_text("%s", string_at(reader, strings + FIELD(Sym, symbol, st_name)));
            location->symbol_offset = distance;
        }
    }
}

struct location elf_locate(const char *path, uint64_t offset)
{
    struct reader file;
    struct reader *reader = &file;
    struct location location = {.address = offset};
    if (!open_reader(path, reader)) {
        location.address = address_of_offset(reader, offset);
        for (uint64_t i = 0; i < FIELD(Ehdr, 0, e_shnum) && !reader->is_damaged; i++)
            if (SECTION(i, sh_type) == SHT_SYMTAB || SECTION(i, sh_type) == SHT_DYNSYM)
                search_symbols(reader, i, &location);
    }
    close_reader(reader);
    return location;
}
