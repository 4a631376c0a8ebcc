/* The kernel reads the library's time-outs as they were meant. A misread one is 0 or centuries. */
#include "os/kernel.h"

#include <time.h>
#include <unistd.h>

enum { MILLISECOND = 1000 * 1000, NAPS = 500, NAP_NS = 100 * 1000 };

static uint64_t nanoseconds(void)
{
    struct timespec now = {0};
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (uint64_t)now.tv_sec * 1000 * MILLISECOND + (uint64_t)now.tv_nsec;
}

int main(void)
{
    static futex_word words[2];
    alarm(60);
    uint64_t start = nanoseconds();
    if (!atomrt_futex_wait(words, 0, 50L * MILLISECOND) || atomrt_futex_wait(words, 1, NAP_NS))
        return 3;
    atomrt_sleep_for(50L * MILLISECOND);
    if (nanoseconds() - start < 100L * MILLISECOND)
        return 1;

    /* The kernel refuses a misaligned futex, and the waiter must nap instead. */
    start = nanoseconds();
    for (int i = 0; i < NAPS; i++)
        atomrt_futex_wait((void *)((char *)words + 1), 0, FOREVER);
    return nanoseconds() - start < (uint64_t)NAPS * NAP_NS ? 2 : 0;
}
