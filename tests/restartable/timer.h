/* A timer that signals the calling thread alone. */
#ifndef TESTS_RESTARTABLE_TIMER_H
#define TESTS_RESTARTABLE_TIMER_H

#include "support/cases.h"

#include <signal.h>
#include <sys/syscall.h>
#include <time.h>

static inline timer_t signal_this_thread(int signal, long period_ns)
{
    struct sigevent to_this_thread = {.sigev_notify = SIGEV_THREAD_ID, .sigev_signo = signal};
    *(pid_t *)(&to_this_thread.sigev_notify + 1) = (pid_t)syscall(SYS_gettid);
    timer_t timer;
    /* An emulator would do nothing but deliver signals. */
    period_ns = period_ns * 100 / (long)repeats(100);
    REQUIRE(timer_create(CLOCK_MONOTONIC, &to_this_thread, &timer) == 0);
    REQUIRE(timer_settime(timer, 0, &(struct itimerspec){{0, period_ns}, {0, period_ns}}, NULL) ==
            0);
    return timer;
}

#endif
