/* The C library's robust mutexes, since only the kernel knows for sure that an owner has died. */
#include "os/sharing.h"

#include <errno.h>
#include <sys/syscall.h>
#include <time.h>
#include <unistd.h>

/* QEMU's user mode lacks them, and on most CPUs glibc makes a robust mutex all the same. */
COLD bool atomrt_has_robust_futexes(void)
{
    void *list;
    size_t size;
    return syscall(SYS_get_robust_list, 0, &list, &size) == 0 || errno != ENOSYS;
}

COLD bool atomrt_make_shared_mutex(pthread_mutex_t *mutex)
{
    pthread_mutexattr_t attributes;
    pthread_mutexattr_init(&attributes);
    pthread_mutexattr_setpshared(&attributes, PTHREAD_PROCESS_SHARED);
    pthread_mutexattr_t robust = attributes;
    if (pthread_mutexattr_setrobust(&robust, PTHREAD_MUTEX_ROBUST) == 0 &&
        pthread_mutex_init(mutex, &robust) == 0)
        return true;
    pthread_mutex_init(mutex, &attributes);
    return false;
}

/*
 * Unlocking wakes one waiter, which is to pass the wake-up on. If that one is stopped or killed
 * first, the rest would sleep beside a free mutex. So each looks again now and then.
 */
COLD int atomrt_wait_for_mutex(pthread_mutex_t *mutex)
{
    enum { SECOND_NS = 1000 * 1000 * 1000, LONGEST_SLEEP_NS = SECOND_NS / 100 };
    int saved_errno = errno;
    int answer;
    do {
        struct timespec deadline = {0};
        clock_gettime(CLOCK_REALTIME, &deadline);
        deadline.tv_nsec += LONGEST_SLEEP_NS;
        if (deadline.tv_nsec >= SECOND_NS) {
            deadline.tv_nsec -= SECOND_NS;
            deadline.tv_sec++;
        }
        answer = pthread_mutex_timedlock(mutex, &deadline);
    } while (answer == ETIMEDOUT);
    /* Something has overwritten the mutex, and going on without it would corrupt objects. */
    if (answer != 0 && answer != EOWNERDEAD)
        __builtin_trap();
    errno = saved_errno;
    return answer;
}
