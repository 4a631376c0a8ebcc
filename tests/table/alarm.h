/* A periodic SIGALRM, for any thread of the process. */
#ifndef TESTS_TABLE_ALARM_H
#define TESTS_TABLE_ALARM_H

#include <signal.h>
#include <stddef.h>
#include <sys/time.h>

/* A period of 0 stops it. */
static inline void signal_every(long microseconds, void (*handler)(int))
{
    signal(SIGALRM, handler);
    setitimer(ITIMER_REAL, &(struct itimerval){{0, microseconds}, {0, microseconds}}, NULL);
}

#endif
