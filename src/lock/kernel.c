#include "lock/kernel.h"

#include <errno.h>
#include <limits.h>
#include <sys/auxv.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <time.h>
#include <unistd.h>

/* Spelled out because a musl toolchain may come without the kernel's headers. */
enum { WAIT_PRIVATE = 128, WAKE_PRIVATE = 129, BARRIER_PRIVATE = 8, REGISTER_BARRIER_PRIVATE = 16 };

/* The kernel's timespec, which need not be the C library's. RV32 has only the 64-bit call. */
#ifdef SYS_futex
#define FUTEX_CALL SYS_futex
typedef long kernel_time;
#else
#define FUTEX_CALL SYS_futex_time64
typedef int64_t kernel_time;
#endif

enum { REFUSED_FUTEX_NAP_NS = 100 * 1000 };

bool atomrt_futex_wait(uint32_t *word, uint32_t value, long nanoseconds)
{
    int saved_errno = errno;
    kernel_time timeout[2] = {0, nanoseconds};
    bool in_time = syscall(FUTEX_CALL, word, WAIT_PRIVATE, value,
                           nanoseconds == FOREVER ? NULL : timeout) == 0 ||
                   errno == EAGAIN || errno == EINTR;
#ifdef SYS_nanosleep
    /* A sandbox that refuses futex must not turn a real-time waiter into a spinner. */
    if (!in_time && errno != ETIMEDOUT)
        syscall(SYS_nanosleep, (kernel_time[2]){0, REFUSED_FUTEX_NAP_NS}, NULL);
#endif
    errno = saved_errno;
    return in_time;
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

/* Remapping a length of 0 duplicates a shared mapping, and fails on any other. */
bool atomrt_is_private_memory(void *address)
{
    int saved_errno = errno;
    size_t page_size = getauxval(AT_PAGESZ);
    unsigned char *page = (unsigned char *)address - (uintptr_t)address % page_size;
    void *duplicate = mremap(page, 0, page_size, MREMAP_MAYMOVE);
    bool is_private = duplicate == MAP_FAILED && errno != EFAULT;
    if (duplicate != MAP_FAILED)
        munmap(duplicate, page_size);
    errno = saved_errno;
    return is_private;
}
