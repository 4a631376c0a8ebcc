/* Gives a test case a shared table of its own. */
#ifndef TESTS_SHARED_TABLE_H
#define TESTS_SHARED_TABLE_H

#include "support/cases.h"

#include "atomrt/atomrt.h"

#include <errno.h>
#include <signal.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <sys/wait.h>

static char table_name[32];
static char table_path[64];

static inline void needs_robust_futexes(void)
{
    void *list;
    size_t size;
    if (syscall(SYS_get_robust_list, 0, &list, &size) != 0 && errno == ENOSYS)
        skip("there are no robust futexes, as under QEMU's user mode");
}

/* The case must remove the file. */
static inline void name_table(void)
{
    snprintf(table_name, sizeof table_name, "test-%d", (int)getpid());
    snprintf(table_path, sizeof table_path, "/dev/shm/atomrt.%u.%s", (unsigned)geteuid(),
             table_name);
    unlink(table_path);
}

static inline void join_table(void)
{
    const char *reason = atomrt_share(table_name);
    if (reason)
        fail_at(__FILE__, __LINE__, reason);
}

/* For a case whose other processes are all forked. The mapping outlives the file. */
static inline void share_with_children(void)
{
    name_table();
    join_table();
    REQUIRE(unlink(table_path) == 0);
}

static inline void *shared_memory(size_t size)
{
    void *memory = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    REQUIRE(memory != MAP_FAILED);
    return memory;
}

/* The child does not outlive its case, even one that ends before the child first runs. */
static inline pid_t start_process(void (*run)(size_t index), size_t index)
{
    pid_t parent = getpid();
    pid_t child = fork();
    REQUIRE(child >= 0);
    if (child == 0) {
        prctl(PR_SET_PDEATHSIG, SIGKILL);
        if (getppid() == parent)
            run(index);
        _exit(0);
    }
    return child;
}

/* Returns whether SIGKILL ended it. Otherwise it must have succeeded. */
static inline bool was_killed(pid_t child)
{
    int status;
    REQUIRE(waitpid(child, &status, 0) == child);
    REQUIRE(status == 0 || (WIFSIGNALED(status) && WTERMSIG(status) == SIGKILL));
    return status != 0;
}

#endif
