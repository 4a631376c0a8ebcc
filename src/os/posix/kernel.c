/* No call that these systems share sleeps on an address, so waiters nap and look again. */
#include "os/kernel.h"

#include "arch/word.h"
#include "os/posix/cancellation.h"

#include <sched.h>
#include <time.h>

enum { FIRST_NAP_NS = 32 * 1000, LONGEST_NAP_NS = 32 * FIRST_NAP_NS };

COLD void atomrt_sleep_for(long nanoseconds)
{
    struct caller_state state = begin_calls();
    nanosleep(&(struct timespec){.tv_nsec = nanoseconds}, NULL);
    end_calls(state);
}

/* Relaxed: the caller synchronises through the slot's owner. */
static bool still_holds(futex_word *word, uint32_t value)
{
    return word_load(word, ORDER_RELAXED) == value;
}

/* NetBSD rounds every sleep up to ticks of 10 ms, which would overshoot two hundred times. */
static void yield_for(futex_word *word, uint32_t value, long nanoseconds)
{
    int saved_errno = errno;
    struct timespec start;
    struct timespec now;
    if (clock_gettime(CLOCK_MONOTONIC, &start) == 0)
        do
            sched_yield();
        while (still_holds(word, value) && clock_gettime(CLOCK_MONOTONIC, &now) == 0 &&
               (int64_t)(now.tv_sec - start.tv_sec) * 1000000000 + now.tv_nsec - start.tv_nsec <
                   nanoseconds);
    errno = saved_errno;
}

COLD bool atomrt_futex_wait(futex_word *word, uint32_t value, long nanoseconds)
{
    if (nanoseconds != FOREVER) {
        yield_for(word, value, nanoseconds);
        return false;
    }
    for (long nap = FIRST_NAP_NS; still_holds(word, value); nap *= nap < LONGEST_NAP_NS ? 2 : 1)
        atomrt_sleep_for(nap);
    return false;
}

/* The word has changed, which each waiter sees for itself. */
void atomrt_futex_wake_all(futex_word *word)
{
    (void)word;
}
