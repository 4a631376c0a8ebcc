/* System calls that the kernel's headers may be too old for, although the running kernel is not. */
#ifndef ATOMRT_OS_LINUX_CALL_NUMBERS_H
#define ATOMRT_OS_LINUX_CALL_NUMBERS_H

#include <sys/syscall.h>

#define UNKNOWN_CALL (-1)

/* From Linux 4.3, and only for the restartable table. */
#if defined(SYS_membarrier)
#define MEMBARRIER_CALL SYS_membarrier
#elif defined(__x86_64__) && defined(__LP64__)
#define MEMBARRIER_CALL 324
#elif defined(__aarch64__)
#define MEMBARRIER_CALL 283
#else
#define MEMBARRIER_CALL UNKNOWN_CALL
#endif

/* From Linux 4.18, and likewise. */
#if defined(SYS_rseq)
#define RSEQ_CALL SYS_rseq
#elif defined(__x86_64__) && defined(__LP64__)
#define RSEQ_CALL 334
#elif defined(__aarch64__)
#define RSEQ_CALL 293
#endif

#endif
