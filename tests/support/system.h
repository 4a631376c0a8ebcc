/* What the runner needs of posix.c or windows.c, which also have the system's part of cases.h. */
#ifndef TESTS_SUPPORT_SYSTEM_H
#define TESTS_SUPPORT_SYSTEM_H

#include "cases.h"

/* Whether the libatomic in this process is atomrt. */
bool has_atomrt(void);

/* Returns 0, SKIPPED or another status. The runner keeps the time, so a case may use any signal. */
int run_in_own_process(const struct test_case *test, double allowed_seconds);

/* Where there is no fork: if this is such a process, runs its case and exits. */
#ifdef _WIN32
void act_as_own_process(const struct test_case *cases, size_t count);
#else
#define act_as_own_process(cases, count) (void)0
#endif

#endif
