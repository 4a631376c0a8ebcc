#include "os/kernel.h"

#include "base/widths.h"
#include "os/linux/call_numbers.h"

#include <errno.h>
#include <limits.h>
#include <time.h>
#include <unistd.h>

/* Spelled out because a musl toolchain may come without the kernel's headers. */
enum { WAIT_PRIVATE = 128, WAKE_PRIVATE = 129, REQUEUE_PRIVATE = 132, WAKE_OP_PRIVATE = 133 };

/*
 * Ports as new as RV32 have only the calls with 64-bit time, although musl gives that futex the old
 * name too, and lists a nanosleep that does not exist.
 */
#if !defined(SYS_futex) || (defined(SYS_futex_time64) && SYS_futex == SYS_futex_time64)
#define FUTEX_CALL SYS_futex_time64
#define NAP(timeout) syscall(SYS_clock_nanosleep_time64, CLOCK_MONOTONIC, 0, timeout, NULL)
typedef int64_t kernel_time;
#else
#define FUTEX_CALL SYS_futex
#define NAP(timeout) syscall(SYS_nanosleep, timeout, NULL)
/* The kernel's long, which on x32 is wider than ours. The C library's time_t may be either. */
#ifdef __x86_64__
typedef int64_t kernel_time;
#else
typedef long kernel_time;
#endif
#endif

enum { REFUSED_FUTEX_NAP_NS = 100 * 1000 };

COLD bool atomrt_futex_wait(futex_word *word, uint32_t value, long nanoseconds)
{
    int saved_errno = errno;
    kernel_time timeout[2] = {0, nanoseconds};
    int error =
        syscall(FUTEX_CALL, word, WAIT_PRIVATE, value, nanoseconds == FOREVER ? NULL : timeout) == 0
            ? 0
            : errno;
    /* A sandbox that refuses futex must not turn a real-time waiter into a spinner. */
    if (error && error != EAGAIN && error != EINTR && error != ETIMEDOUT) {
        timeout[1] = REFUSED_FUTEX_NAP_NS;
        NAP(timeout);
    }
    errno = saved_errno;
    return error == ETIMEDOUT;
}

/* Always 0. Not on the stack, where m68k would align it to only 2 bytes. */
static futex_word idle_word;

void atomrt_sleep_for(long nanoseconds)
{
    atomrt_futex_wait(&idle_word, 0, nanoseconds);
}

void atomrt_futex_wake_all(futex_word *word)
{
    int saved_errno = errno;
    syscall(FUTEX_CALL, word, WAKE_PRIVATE, INT_MAX);
    errno = saved_errno;
}

/* Neither call sleeps, and both answer EFAULT where this thread's own access would fault. */
static bool faults(uintptr_t address, bool writing)
{
    /* Adds 0 atomically, and wakes a waiter only if the word has an unlikely value. */
    enum { ADD_ZERO = 1 << 28 | 0x7a5 };
    uintptr_t word = address - address % sizeof(uint32_t);
    long result = writing
                      ? syscall(FUTEX_CALL, &idle_word, WAKE_OP_PRIVATE, 0, NULL, word, ADD_ZERO)
                      : syscall(FUTEX_CALL, word, REQUEUE_PRIVATE, 0, NULL, &idle_word, 0);
    return result < 0 && errno == EFAULT;
}

bool atomrt_would_fault(const void *memory, size_t size, bool writing)
{
    int saved_errno = errno;
    bool any = false;
    for (uintptr_t at = (uintptr_t)memory; !any && at - (uintptr_t)memory < size;
         at += SMALLEST_PAGE - at % SMALLEST_PAGE)
        any = faults(at, writing);
    errno = saved_errno;
    return any;
}

static bool try_membarrier(int command)
{
    return MEMBARRIER_CALL != UNKNOWN_CALL && syscall(MEMBARRIER_CALL, command, 0, 0) == 0;
}

/* Registering only now means that a program without contention never makes the call. */
COLD bool atomrt_abort_every_rseq(void)
{
    enum { PRIVATE_EXPEDITED_RSEQ = 1 << 7, REGISTER_FOR_THAT = 1 << 8 };
    int saved_errno = errno;
    bool done = try_membarrier(PRIVATE_EXPEDITED_RSEQ) ||
                (try_membarrier(REGISTER_FOR_THAT) && try_membarrier(PRIVATE_EXPEDITED_RSEQ));
    errno = saved_errno;
    return done;
}
