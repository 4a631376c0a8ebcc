#include "os/memory.h"

#include "os/posix/cancellation.h"

#include <fcntl.h>
#include <unistd.h>

/* Each system has its own way to list its mappings, or none. */
enum sharing atomrt_sharing_of(const void *memory, size_t size)
{
    (void)memory, (void)size;
    return SHARING_UNKNOWN;
}

/* The kernel answers EFAULT where the CPU would raise a signal. */
COLD bool atomrt_copy_piece(void *to, const void *from, size_t size)
{
    struct caller_state state = begin_calls();
    int ends[2];
    bool copied = false;
    if (pipe2(ends, O_CLOEXEC | O_NONBLOCK) == 0) {
        copied =
            write(ends[1], from, size) == (ssize_t)size && read(ends[0], to, size) == (ssize_t)size;
        close(ends[0]);
        close(ends[1]);
    }
    end_calls(state);
    return copied;
}
