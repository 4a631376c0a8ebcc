/* Bare system calls, because libc's are cancellation points and programs interpose them. */
#include "os/memory.h"

#include "os/linux/maps.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/syscall.h>
#include <unistd.h>

static enum sharing find_sharing(struct reader *reader, uint64_t first, uint64_t last)
{
    for (;;) {
        uint64_t start = next_address(reader);
        uint64_t end = next_address(reader);
        int character = 0;
        for (int i = 0; i < 4; i++)
            character = next_character(reader);
        if (character == END_OF_FILE)
            return reader->length < 0 ? SHARING_UNKNOWN : SHARING_OTHER;
        if (end > first) {
            if (start > first || character != 'p')
                return SHARING_OTHER;
            if (end > last)
                return SHARING_PRIVATE;
            first = end;
        }
        skip_to(reader, '\n');
    }
}

COLD enum sharing atomrt_sharing_of(const void *memory, size_t size)
{
    int saved_errno = errno;
    struct reader reader = {.file = open_maps()};
    enum sharing sharing = SHARING_UNKNOWN;
    if (reader.file >= 0) {
        sharing = find_sharing(&reader, (uintptr_t)memory, (uintptr_t)memory + size - 1);
        syscall(SYS_close, reader.file);
    }
    errno = saved_errno;
    return sharing;
}

/* The kernel answers EFAULT where the CPU would raise a signal. Any pipe holds a page. */
COLD bool atomrt_copy_piece(void *to, const void *from, size_t size)
{
    int saved_errno = errno;
    int ends[2];
    bool copied = false;
    if (syscall(SYS_pipe2, ends, O_CLOEXEC | O_NONBLOCK) == 0) {
        copied = syscall(SYS_write, ends[1], from, size) == (long)size &&
                 syscall(SYS_read, ends[0], to, size) == (long)size;
        syscall(SYS_close, ends[0]);
        syscall(SYS_close, ends[1]);
    }
    errno = saved_errno;
    return copied;
}
