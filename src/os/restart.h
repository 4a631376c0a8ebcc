/* What the restartable table needs of the system. All of it leaves errno alone. */
#ifndef ATOMRT_OS_RESTART_H
#define ATOMRT_OS_RESTART_H

#include "arch/cpu.h"
#include "os/system.h"

/* ATOMRT_TABLE, or null. A set-user-ID program has no setting, and other systems have no choice. */
#if SYSTEM_IS_LINUX
#include <stdlib.h>
#define table_setting() secure_getenv("ATOMRT_TABLE")
#else
#define table_setting() NULL
#endif

#ifdef PORT_HAS_RSEQ
#define HAS_RESTARTABLE_TABLE

/* glibc's, from 2.35. Weak, so that the same binary runs on an older one, and on musl. */
// NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl*)
extern EXPORT const ptrdiff_t __rseq_offset __attribute__((weak));
extern EXPORT const unsigned __rseq_size __attribute__((weak));
// NOLINTEND(bugprone-reserved-identifier,cert-dcl*)

/* Why the system cannot run restartable sequences, or null if it can. Makes no system call. */
HIDDEN const char *atomrt_obstacle_to_restarts(void);

/* The rest is only for a process without an obstacle, and is safe in a signal handler. */
INLINE ptrdiff_t restart_area_offset(void)
{
    return __rseq_offset;
}

/* False if the program has unregistered this thread's area, say to register one of its own. */
INLINE bool thread_is_restartable(void)
{
    return ((volatile struct restart_area *)(port_thread_id() + (uintptr_t)restart_area_offset()))
               ->cpu >= 0;
}

/*
 * Whether this is a bare task: one from vfork or clone(CLONE_VM), which has its parent thread's
 * name and rseq area but is never aborted. False if the kernel refuses to say.
 */
HIDDEN bool atomrt_is_bare_task(void);

/* Blocks every signal but those that an instruction raises. Returns the mask to restore. */
HIDDEN uint64_t atomrt_block_signals(void);

/* Unblocks those of a page fault. Returns the mask to restore, or 0 if neither was blocked. */
HIDDEN uint64_t atomrt_unblock_faults(void);

HIDDEN void atomrt_restore_signals(uint64_t mask);

#endif

#endif
