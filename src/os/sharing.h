/* What the shared table needs of the system. Only where SYSTEM_SHARES_TABLES. */
#ifndef ATOMRT_OS_SHARING_H
#define ATOMRT_OS_SHARING_H

#include "base/table_file.h"

#include <pthread.h>

/* Where these are in libpthread, a program without threads need not link it. */
#ifdef __GLIBC__
#if !__GLIBC_PREREQ(2, 34)
#pragma weak pthread_mutexattr_init
#pragma weak pthread_mutexattr_setpshared
#pragma weak pthread_mutexattr_setrobust
#pragma weak pthread_mutex_trylock
#pragma weak pthread_mutex_timedlock
#pragma weak pthread_mutex_consistent
#define LACKS_SHARED_MUTEXES \
    (!pthread_mutexattr_init || !pthread_mutexattr_setpshared || !pthread_mutexattr_setrobust || \
     !pthread_mutex_trylock || !pthread_mutex_timedlock || !pthread_mutex_consistent)
#endif
#endif
#ifndef LACKS_SHARED_MUTEXES
#define LACKS_SHARED_MUTEXES false
#endif

/* Whether the kernel frees the mutexes of a thread that dies. May change errno. */
HIDDEN bool atomrt_has_robust_futexes(void);

/* A process-shared mutex, robust if it can be. Returns whether it is. May change errno. */
HIDDEN bool atomrt_make_shared_mutex(pthread_mutex_t *mutex);

/* As pthread_mutex_lock, and so returns 0 or EOWNERDEAD. */
HIDDEN int atomrt_wait_for_mutex(pthread_mutex_t *mutex);

/*
 * Maps the file that `wanted` describes. If it is new, that header is copied in and `furnish` does
 * the rest. Returns null, or why it cannot. May change errno.
 */
HIDDEN const char *atomrt_map_table_file(const struct table_header *wanted,
                                         void (*furnish)(void *table), void **table);
HIDDEN void atomrt_unmap_table_file(void *table);

/* Prints the reason on one line, and ends the process as the loader would. */
HIDDEN __attribute__((noreturn)) void atomrt_stop_unshared(const char *reason);

#endif
