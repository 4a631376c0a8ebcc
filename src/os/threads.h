/* Which process a thread is in. All are safe in a signal handler and leave errno alone. */
#ifndef ATOMRT_OS_THREADS_H
#define ATOMRT_OS_THREADS_H

#include "arch/cpu.h"
#include "os/system.h"

#if SYSTEM_IS_WINDOWS
/* Declared here, to keep the macros of windows.h out of the table. It makes no system call. */
#ifndef _WINDOWS_
__attribute__((dllimport)) unsigned long __stdcall GetCurrentThreadId(void);
#endif

/* Numbers stay below 2^26, and the table uses an owner's low bits. */
enum { THREAD_ID_SHIFT = 4 };

INLINE uintptr_t port_thread_id(void)
{
    return (uintptr_t)GetCurrentThreadId() << THREAD_ID_SHIFT;
}
#elif !defined(PORT_HAS_THREAD_ID)
#include <pthread.h>

INLINE uintptr_t port_thread_id(void)
{
    return (uintptr_t)pthread_self();
}
#endif

/* Where SYSTEM_KILLS_THREADS: whether the process has no thread with this port_thread_id now. */
HIDDEN bool atomrt_thread_has_ended(uintptr_t id);

/* The rest is only where SYSTEM_FORKS. */

/* 0 if the kernel refuses. */
HIDDEN uint32_t atomrt_process_id(void);

/* False in a task that runs on another thread's libc state, as one from vfork or clone does. */
HIDDEN bool atomrt_is_libc_thread(void);

/* For the restartable table: the opposite, except that both are false if the kernel refuses. */
HIDDEN bool atomrt_is_unknown_to_libc(void);

/* For a child's fork handler: whether the child may have a thread with this port_thread_id. */
HIDDEN bool atomrt_thread_exists(uintptr_t id);

#endif
