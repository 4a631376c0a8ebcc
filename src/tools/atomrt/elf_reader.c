#include "tools/atomrt/elf_reader.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

uint64_t read_number(struct reader *reader, uint64_t offset, size_t width)
{
    uint64_t value = 0;
    if (offset > reader->size || width > reader->size - offset) {
        reader->is_damaged = true;
        return 0;
    }
    for (size_t i = 0; i < width; i++)
        value = value << 8 | reader->bytes[offset + (reader->is_big_endian ? i : width - 1 - i)];
    return value;
}

const char *string_at(struct reader *reader, uint64_t offset)
{
    if (offset < reader->size && memchr(reader->bytes + offset, 0, reader->size - offset))
        return (const char *)reader->bytes + offset;
    reader->is_damaged = true;
    return "";
}

static const char *other_kind(struct reader *reader, const char *what)
{
    reader->is_other_kind = true;
    return what;
}

static const char *read_header(struct reader *reader)
{
    if (reader->size >= 2 && memcmp(reader->bytes, "#!", 2) == 0)
        return other_kind(reader, "a script, not an ELF program; ask about its interpreter");
    if (reader->size < SELFMAG || memcmp(reader->bytes, ELFMAG, SELFMAG) != 0)
        return other_kind(reader, "not an ELF file");
    reader->is_64_bit = read_number(reader, EI_CLASS, 1) == ELFCLASS64;
    reader->is_big_endian = read_number(reader, EI_DATA, 1) == ELFDATA2MSB;
    uint64_t type = FIELD(Ehdr, 0, e_type);
    if (type == ET_REL || type == ET_CORE)
        return other_kind(reader, "neither a program nor a shared library");
    reader->is_damaged |= type != ET_EXEC && type != ET_DYN;
    reader->headers = FIELD(Ehdr, 0, e_phoff);
    reader->header_count = FIELD(Ehdr, 0, e_phnum);
    reader->is_damaged |= reader->header_count == 0 || FIELD(Ehdr, 0, e_phentsize) != SIZE(Phdr);
    return NULL;
}

const char *open_reader(const char *path, struct reader *reader)
{
    struct stat status;
    *reader = (struct reader){0};
    /* Non-blocking, so that a FIFO is refused instead of awaited. */
    int descriptor = open(path, O_RDONLY | O_NONBLOCK | O_CLOEXEC);
    if (descriptor < 0)
        return strerror(errno);
    const char *problem = NULL;
    if (fstat(descriptor, &status) != 0 || !S_ISREG(status.st_mode)) {
        problem = other_kind(reader, "not a regular file");
    } else if (status.st_size == 0) {
        problem = other_kind(reader, "an empty file");
    } else {
        void *bytes = mmap(NULL, (size_t)status.st_size, PROT_READ, MAP_PRIVATE, descriptor, 0);
        if (bytes == MAP_FAILED) {
            problem = strerror(errno);
        } else {
            *reader = (struct reader){.bytes = bytes, .size = (uint64_t)status.st_size};
            problem = read_header(reader);
        }
    }
    close(descriptor);
    return problem;
}

void close_reader(struct reader *reader)
{
    if (reader->bytes)
        munmap((void *)reader->bytes, (size_t)reader->size);
}
