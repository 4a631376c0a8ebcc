/* A process from Linux's clone, which libc does not know of. */
#ifndef TESTS_TABLE_TASK_H
#define TESTS_TABLE_TASK_H

#include "support/cases.h"

#include <sched.h>
#include <signal.h>

static inline pid_t start_task(int (*run)(void *), int flags)
{
    enum { STACK = 1 << 18 };
    pid_t task = clone(run, guarded_pages(STACK) + STACK, flags | SIGCHLD, NULL);
    if (task < 0)
        skip("clone is not available here");
    return task;
}

#endif
