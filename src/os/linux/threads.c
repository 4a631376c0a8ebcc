#include "os/threads.h"

#include "os/memory.h"

#include <errno.h>
#include <pthread.h>
#include <sys/syscall.h>
#include <time.h>
#include <unistd.h>

#ifdef __GLIBC__
#if !__GLIBC_PREREQ(2, 34)
/* In libpthread, which a program without threads need not link. */
#pragma weak pthread_getcpuclockid
#define LACKS_THREADS (!pthread_getcpuclockid)
#endif
#endif
#ifndef LACKS_THREADS
#define LACKS_THREADS false
#endif

/* libc remembers each thread's kernel number, and shows it only inside the name of its CPU clock.
 */
static long remembered_number(pthread_t thread)
{
    enum { CLOCK_KIND_BITS = 3 };
    clockid_t clock;
    if (LACKS_THREADS || pthread_getcpuclockid(thread, &clock) != 0)
        return 0;
    return ~(clock >> CLOCK_KIND_BITS);
}

uint32_t atomrt_process_id(void)
{
    int saved_errno = errno;
    long id = syscall(SYS_getpid);
    errno = saved_errno;
    return id > 0 ? (uint32_t)id : 0;
}

static long own_number(void)
{
    int saved_errno = errno;
    long number = syscall(SYS_gettid);
    errno = saved_errno;
    return number;
}

COLD bool atomrt_is_libc_thread(void)
{
    return remembered_number(pthread_self()) == own_number();
}

COLD bool atomrt_is_unknown_to_libc(void)
{
    long number = own_number();
    return number > 0 && remembered_number(pthread_self()) != number;
}

COLD bool atomrt_thread_exists(uintptr_t id)
{
    /* The record of a thread that was left behind is still there, unless its stack is not. */
    unsigned char start_of_record[1024];
    uintptr_t record = id - port_thread_id() + (uintptr_t)pthread_self();
    if (!atomrt_copy_piece(start_of_record, (void *)record, sizeof start_of_record))
        return false;
    int saved_errno = errno;
    long number = remembered_number((pthread_t)record);
    bool exists = number > 0 && syscall(SYS_tgkill, (long)atomrt_process_id(), number, 0) == 0;
    errno = saved_errno;
    return exists;
}
