#include "os/threads.h"

#include <unistd.h>

uint32_t atomrt_process_id(void)
{
    return (uint32_t)getpid();
}

/* POSIX lets a child of vfork do nothing but exec or exit. */
bool atomrt_is_libc_thread(void)
{
    return true;
}

/* Nothing may be asked about a thread that has gone, so its slot stays locked as a mutex would. */
bool atomrt_thread_exists(uintptr_t id)
{
    (void)id;
    return true;
}
