/* Reading /proc/self/maps by bare system calls, which is safe in a signal handler. */
#ifndef ATOMRT_OS_LINUX_MAPS_H
#define ATOMRT_OS_LINUX_MAPS_H

#include "base/base.h"

#include <fcntl.h>
#include <sys/syscall.h>
#include <unistd.h>

enum { END_OF_FILE = -1 };

/* Each line begins "START-END rwxp OFFSET", with s in place of p if shared. Addresses ascend. */
struct reader {
    long file;
    long next;
    long length; /* negative after an error */
    unsigned char buffer[512];
};

INLINE long open_maps(void)
{
    return syscall(SYS_openat, AT_FDCWD, "/proc/self/maps", O_RDONLY | O_CLOEXEC);
}

static inline int next_character(struct reader *reader)
{
    if (reader->next >= reader->length) {
        reader->next = 0;
        reader->length = syscall(SYS_read, reader->file, reader->buffer, sizeof reader->buffer);
    }
    return reader->length > 0 ? reader->buffer[reader->next++] : END_OF_FILE;
}

/* Returns the character that it stopped at: that one, or the end of the line or the file. */
static inline int skip_to(struct reader *reader, int wanted)
{
    int character;
    do
        character = next_character(reader);
    while (character != wanted && character != '\n' && character != END_OF_FILE);
    return character;
}

/* Consumes the character after the digits too. */
static inline uint64_t next_address(struct reader *reader)
{
    uint64_t address = 0;
    for (int digit; (digit = next_character(reader)) >= '0';)
        address = 16 * address + (unsigned)(digit <= '9' ? digit - '0' : digit - 'a' + 10);
    return address;
}

#endif
