/* Only program headers are used, because section headers can be stripped. */
#include "tools/atomrt/elf_file.h"

#include "base/note.h"
#include "tools/atomrt/elf_reader.h"
#include "tools/atomrt/sysroot.h"
#include "tools/common.h"

#include <fnmatch.h>
#include <search.h>
#include <stdlib.h>
#include <string.h>

const char *const c_library_names[] = {[LIBC_GLIBC] = "glibc",
                                       [LIBC_MUSL] = "musl",
                                       [LIBC_UCLIBC] = "uClibc",
                                       [LIBC_BIONIC] = "bionic"};

static uint64_t offset_of_address(struct reader *reader, uint64_t address)
{
    for (uint64_t i = 0; i < reader->header_count; i++)
        if (SEGMENT(i, p_type) == PT_LOAD && address - SEGMENT(i, p_vaddr) < SEGMENT(i, p_filesz))
            return address - SEGMENT(i, p_vaddr) + SEGMENT(i, p_offset);
    reader->is_damaged = true;
    return 0;
}

static bool has_atomrt_note(struct reader *reader, uint64_t note, uint64_t size, uint64_t alignment)
{
    uint64_t mask = alignment == 8 ? 7 : 3;
    for (uint64_t end = note + size; note + sizeof(Elf32_Nhdr) < end && !reader->is_damaged;) {
        uint64_t name_size = FIELD(Nhdr, note, n_namesz);
        if (FIELD(Nhdr, note, n_type) == INSTANCE_NOTE_TYPE &&
            name_size == sizeof INSTANCE_NOTE_NAME &&
            strcmp(string_at(reader, note + SIZE(Nhdr)), INSTANCE_NOTE_NAME) == 0)
            return true;
        note += (((SIZE(Nhdr) + name_size + mask) & ~mask) + FIELD(Nhdr, note, n_descsz) + mask) &
                ~mask;
    }
    return false;
}

static uint64_t last_relocated_symbol(struct reader *reader, int table, int size, bool has_addends,
                                      uint64_t last)
{
    if (!reader->dynamic[size])
        return last;
    uint64_t start = offset_of_address(reader, reader->dynamic[table]);
    uint64_t step = has_addends ? SIZE(Rela) : SIZE(Rel);
    for (uint64_t done = 0; done < reader->dynamic[size] && !reader->is_damaged; done += step) {
        uint64_t symbol = FIELD(Rel, start + done, r_info) >> (reader->is_64_bit ? 32 : 8);
        last = symbol > last ? symbol : last;
    }
    return last;
}

/* Only MIPS gives the symbol count, and only there may an import have no relocation. */
static uint64_t last_import(struct reader *reader)
{
    if (reader->symbol_count)
        return reader->symbol_count - 1;
    uint64_t last = last_relocated_symbol(reader, DT_RELA, DT_RELASZ, true, 0);
    last = last_relocated_symbol(reader, DT_REL, DT_RELSZ, false, last);
    return last_relocated_symbol(reader, DT_JMPREL, DT_PLTRELSZ,
                                 reader->dynamic[DT_PLTREL] == DT_RELA, last);
}

static bool is_atomic_call(const char *name)
{
    static const char *const prefixes[] = {"__atomic_",           "__sync_",
                                           "atomic_flag_",        "atomic_thread_fence",
                                           "atomic_signal_fence", "atomrt_"};
    for (size_t i = 0; i < COUNT_OF(prefixes); i++)
        if (strncmp(name, prefixes[i], strlen(prefixes[i])) == 0)
            return true;
    return false;
}

static int compare_names(const void *left, const void *right)
{
    return strcmp(*(char *const *)left, *(char *const *)right);
}

static void read_imports(struct reader *reader, uint64_t strings, struct elf_file *file)
{
    uint64_t last = last_import(reader);
    uint64_t symbols = last ? offset_of_address(reader, reader->dynamic[DT_SYMTAB]) : 0;
    for (uint64_t i = 1; i <= last && !reader->is_damaged; i++) {
        uint64_t symbol = symbols + i * SIZE(Sym);
        const char *name = string_at(reader, strings + FIELD(Sym, symbol, st_name));
        if (FIELD(Sym, symbol, st_shndx) == SHN_UNDEF && is_atomic_call(name))
            add_name(&file->atomic_imports, format_text("%s", name));
    }
    if (file->atomic_imports.count > 1)
        qsort(file->atomic_imports.items, file->atomic_imports.count, sizeof(char *),
              compare_names);
}

static char *copy_string(struct reader *reader, uint64_t offset)
{
    return format_text("%s", string_at(reader, offset));
}

static char *optional_string(struct reader *reader, uint64_t strings, int tag)
{
    return reader->dynamic[tag] ? copy_string(reader, strings + reader->dynamic[tag]) : NULL;
}

static void read_dynamic(struct reader *reader, uint64_t start, struct elf_file *file)
{
    uint64_t end = start;
    for (uint64_t tag; (tag = FIELD(Dyn, end, d_tag)) != DT_NULL; end += SIZE(Dyn))
        if (tag < DT_NUM)
            reader->dynamic[tag] = FIELD(Dyn, end, d_un.d_val);
        else if (tag == DT_MIPS_SYMTABNO && FIELD(Ehdr, 0, e_machine) == EM_MIPS)
            reader->symbol_count = FIELD(Dyn, end, d_un.d_val);
    uint64_t strings = offset_of_address(reader, reader->dynamic[DT_STRTAB]);
    for (uint64_t entry = start; entry < end && !reader->is_damaged; entry += SIZE(Dyn))
        if (FIELD(Dyn, entry, d_tag) == DT_NEEDED)
            add_name(&file->needed, copy_string(reader, strings + FIELD(Dyn, entry, d_un.d_val)));
    file->is_dynamic = file->needed.count > 0;
    file->soname = optional_string(reader, strings, DT_SONAME);
    file->rpath = optional_string(reader, strings, DT_RPATH);
    file->runpath = optional_string(reader, strings, DT_RUNPATH);
    read_imports(reader, strings, file);
}

/* By the names of its loader and of its libraries. The first sign in the list counts. */
static enum c_library c_library_of(const struct elf_file *file)
{
    static const struct {
        const char *pattern;
        enum c_library c_library;
    } signs[] = {{"*/ld-musl-*", LIBC_MUSL},
                 {"*/ld*-uClibc.so*", LIBC_UCLIBC},
                 {"/system/bin/linker*", LIBC_BIONIC},
                 {"libc.so.6*", LIBC_GLIBC},
                 {"libc.so.[01]", LIBC_UCLIBC},
                 {"libc.musl-*", LIBC_MUSL},
                 /* Both have a libc.so, but only bionic has a libdl.so. */
                 {"libdl.so", LIBC_BIONIC},
                 {"libc.so", LIBC_MUSL}};
    for (size_t i = 0; i < COUNT_OF(signs); i++) {
        if (file->interpreter && fnmatch(signs[i].pattern, file->interpreter, 0) == 0)
            return signs[i].c_library;
        for (size_t j = 0; j < file->needed.count; j++)
            if (fnmatch(signs[i].pattern, file->needed.items[j], 0) == 0)
                return signs[i].c_library;
    }
    return LIBC_UNKNOWN;
}

static const char *parse(struct reader *reader, struct elf_file *file)
{
    file->target = (unsigned)FIELD(Ehdr, 0, e_machine) << 2 | (unsigned)reader->is_64_bit << 1 |
                   reader->is_big_endian;
    file->is_big_endian = reader->is_big_endian;

    bool seen_dynamic = false;
    for (uint64_t i = 0; i < reader->header_count && !reader->is_damaged; i++) {
        uint64_t kind = SEGMENT(i, p_type);
        uint64_t offset = SEGMENT(i, p_offset);
        uint64_t size = SEGMENT(i, p_filesz);
        /* A file of debugging information keeps the headers, but not what they describe. */
        if (size == 0)
            continue;
        if (offset > reader->size || size > reader->size - offset) {
            reader->is_damaged = true;
        } else if (kind == PT_INTERP && !file->interpreter) {
            file->interpreter = copy_string(reader, offset);
        } else if (kind == PT_NOTE) {
            file->contains_atomrt |= has_atomrt_note(reader, offset, size, SEGMENT(i, p_align));
        } else if (kind == PT_DYNAMIC && !seen_dynamic) {
            seen_dynamic = true;
            read_dynamic(reader, offset, file);
        }
    }
    file->c_library = c_library_of(file);
    return reader->is_damaged ? "a damaged or truncated ELF file" : NULL;
}

struct known_file {
    char *path; /* first, for compare_names */
    struct elf_file file;
};

/* The programs of a folder load the same few libraries, some of them large. */
const struct elf_file *elf_read(const char *path)
{
    static void *known_files;
    char *real = follow_links(path);
    struct known_file **found = tfind(&real, &known_files, compare_names);
    if (found) {
        free(real);
        return &(*found)->file;
    }
    struct known_file *known = resize_array(NULL, 1, sizeof *known);
    *known = (struct known_file){.path = real};
    struct reader reader;
    const char *problem = open_reader(real, &reader);
    if (!problem)
        problem = parse(&reader, &known->file);
    known->file.problem = problem ? format_text("%s", problem) : NULL;
    known->file.is_other_kind = reader.is_other_kind;
    close_reader(&reader);
    tsearch(known, &known_files, compare_names);
    return &known->file;
}

bool differ_in_c_library(const struct elf_file *one, const struct elf_file *other)
{
    return one->c_library && other->c_library && one->c_library != other->c_library;
}
