/* The table's system calls. All are safe in a signal handler and leave errno alone. */
#ifndef ATOMRT_OS_KERNEL_H
#define ATOMRT_OS_KERNEL_H

#include "base/base.h"
#include "os/system.h"

enum { FOREVER = 0 };

/* The kernel insists on an alignment that m68k does not give by itself. */
typedef uint32_t __attribute__((aligned(4))) futex_word;

/*
 * Waits while *word is `value`, for under a second or FOREVER. It may end early. Returns whether it
 * is known to have lasted the whole time.
 */
HIDDEN bool atomrt_futex_wait(futex_word *word, uint32_t value, long nanoseconds);
HIDDEN void atomrt_futex_wake_all(futex_word *word);

/* Sleeps for under a second, and may end early. */
HIDDEN void atomrt_sleep_for(long nanoseconds);

/* The rest is only for the restartable table. */

/*
 * Makes every thread of the process pass a full barrier, and leave the restartable sequence that it
 * is in. False if the kernel refuses.
 */
HIDDEN bool atomrt_abort_every_rseq(void);

/* Whether the access would raise a signal in this thread. False if the kernel will not say. */
HIDDEN bool atomrt_would_fault(const void *memory, size_t size, bool writing);

#endif
