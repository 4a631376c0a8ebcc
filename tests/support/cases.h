/* A runner that needs only libc. Each case gets its own process and a deadline, so a hang fails. */
#ifndef TESTS_CASES_H
#define TESTS_CASES_H

#include "abi.h"

#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { PAGE = 4096, SKIPPED = 77 };

/* Keeps busy data off the page of SPARC's PLT, where QEMU takes each write for changed code. */
enum { OWN_PAGE = 8192 };

struct test_case {
    const char *name;
    void (*run)(void);
};

#define TEST(function) \
    { \
#function, function \
    }

/* Runs the cases named on the command line, or all of them. */
int run_cases(const struct test_case *cases, size_t count, int argc, char **argv);

#define RUN_CASES(...) \
    int main(int argc, char **argv) \
    { \
        static const struct test_case cases[] = {__VA_ARGS__}; \
        return run_cases(cases, COUNT(cases), argc, argv); \
    }

__attribute__((noreturn)) void fail_at(const char *file, int line, const char *what);
__attribute__((noreturn)) void skip(const char *why);

#define REQUIRE(condition) ((condition) ? (void)0 : fail_at(__FILE__, __LINE__, #condition))

/* Whether the process has the restartable table. A table other than the expected one fails. */
bool table_is_restartable(void);

/* These skip a case that is about the other table. */
void needs_restartable_table(void);
void needs_portable_table(void);

#ifndef _WIN32
/* Needs the restartable table, and prepares it, since patience would hide most faults. */
void needs_takeovers(void);
#endif

size_t page_size(void);

enum protection { NO_ACCESS, READ_ONLY, READ_WRITE };
void protect(void *pages, size_t size, enum protection protection);

/* The access is made again when the handler returns. Null makes faults fatal again. */
void handle_faults_with(void (*handler)(int signal));

/* Zeroed pages with an inaccessible page on each side. */
unsigned char *guarded_pages(size_t size);

/* The same memory, of up to 3 MiB, at two addresses. */
void map_twice(unsigned char *views[2], size_t size);

/* The wide table gives up on those. */
#ifdef ATOMRT_TABLE_WIDE
enum { SECOND_MAPPINGS_ARE_ATOMIC = false };
#else
enum { SECOND_MAPPINGS_ARE_ATOMIC = true };
#endif

pthread_t start_thread(void *(*run)(void *), void *argument);
void join_thread(pthread_t thread);

/* Runs `run(0)` to `run(count - 1)` on threads that start together. */
void run_together(size_t count, void (*run)(size_t index));

/* Starts an ordinary thread on the same CPU, where the system can. False if it is not permitted. */
bool become_real_time_on_one_cpu(pthread_t *other, void *(*run)(void *));

#ifndef _WIN32
/* Waits for a child process, which must exit with status 0. */
void require_success(pid_t child);

/* A descriptor of `size` zeroed bytes, to map. */
int memory_file(size_t size);

/* How often this thread has given up the CPU. */
long sleeps_so_far(void);
#endif

/* Scales a repeat count by ATOMRT_TEST_PERCENT, for slow emulators. */
unsigned long repeats(unsigned long usual);

/* On some CPUs the widest integer is native but loading it writes, which rules out widening to it.
 */
static inline bool widest_load_may_write(void)
{
    static const char aligned[16] __attribute__((aligned(16))) = {0};
    return lib_is_lock_free(sizeof(widest), aligned) &&
           !lib_is_lock_free(sizeof(widest) - 1, aligned);
}

/* Test values repeat one byte, so that a mixture of two is easy to see. */
bool is_whole(const void *value, size_t size);

/* Adds 1 to every byte of an object, by load and compare-and-swap. */
void increment_bytes(size_t size, void *object);

#define SET(flag, value) __atomic_store_n(&(flag), value, __ATOMIC_SEQ_CST)
#define GET(flag) __atomic_load_n(&(flag), __ATOMIC_SEQ_CST)

#endif
