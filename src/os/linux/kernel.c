#include "os/kernel.h"

#include <errno.h>
#include <limits.h>
#include <sys/syscall.h>
#include <time.h>
#include <unistd.h>

/* Spelled out because a musl toolchain may come without the kernel's headers. */
enum { WAIT_PRIVATE = 128, WAKE_PRIVATE = 129, BARRIER_PRIVATE = 8, REGISTER_BARRIER_PRIVATE = 16 };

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

void atomrt_futex_wait(uint32_t *word, uint32_t value, long nanoseconds)
{
    int saved_errno = errno;
    kernel_time timeout[2] = {0, nanoseconds};
    bool is_refused = syscall(FUTEX_CALL, word, WAIT_PRIVATE, value,
                              nanoseconds == FOREVER ? NULL : timeout) != 0 &&
                      errno != EAGAIN && errno != EINTR && errno != ETIMEDOUT;
    /* A sandbox that refuses futex must not turn a real-time waiter into a spinner. */
    if (is_refused) {
        timeout[1] = REFUSED_FUTEX_NAP_NS;
        NAP(timeout);
    }
    errno = saved_errno;
}

void atomrt_futex_wake_all(uint32_t *word)
{
    int saved_errno = errno;
    syscall(FUTEX_CALL, word, WAKE_PRIVATE, INT_MAX);
    errno = saved_errno;
}

static bool membarrier(int command)
{
    return syscall(SYS_membarrier, command, 0, 0) == 0;
}

bool atomrt_fence_all_threads(void)
{
    /* Registering only now means that a program without contention never makes the call. */
    int saved_errno = errno;
    bool fenced = membarrier(BARRIER_PRIVATE) ||
                  (membarrier(REGISTER_BARRIER_PRIVATE) && membarrier(BARRIER_PRIVATE));
    errno = saved_errno;
    return fenced;
}

uint64_t atomrt_nanoseconds(void)
{
    int saved_errno = errno;
    struct timespec now = {0};
    clock_gettime(CLOCK_MONOTONIC, &now);
    errno = saved_errno;
    return (uint64_t)now.tv_sec * 1000000000U + (uint64_t)now.tv_nsec;
}
