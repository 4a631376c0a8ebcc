/* What the benchmark needs of the system, from linux/ or windows/. Each dies if it cannot. */
#ifndef ATOMRT_BENCH_SYSTEM_H
#define ATOMRT_BENCH_SYSTEM_H

#include "base/base.h"

#include <pthread.h>

enum { PAGE = 4096, LINE = 64, MILLION = 1000 * 1000, BILLION = 1000 * MILLION };

INLINE size_t round_up(size_t size, size_t unit)
{
    return (size + unit - 1) / unit * unit;
}

unsigned usable_cpus(void);
int64_t now_ns(void);

/* To the usable CPU of that index, which wraps round. */
void pin_this_thread(unsigned index);

bool join_within_a_second(pthread_t thread);

/* Holds the thread at any instruction, while `meanwhile` runs. Returns at once. */
void hold_thread(pthread_t thread, void (*meanwhile)(int unused));

/* Why can_invert_priorities may be false. */
extern const char inversion_needs[];

/* In bytes, without swapping. UINT64_MAX if the system does not say. */
uint64_t available_memory(void);

/* Page-aligned, and not cleared. */
void *allocate_pages(size_t size);
void free_pages(void *pages);

/* The same, for memory that children share. */
void *allocate_shared_pages(size_t size);
void free_shared_pages(void *pages);

/* Forks, and waits for the child to make that call. If the child fails, so does this process. */
void run_in_child(void *(*run)(void *argument), void *argument);

/*
 * Gives `share`, which is atomrt_share, a name that no other process uses. Returns its answer. The
 * table lasts only as long as this process and its children.
 */
const char *share_new_table(const char *(*share)(const char *name));

/* The CPU's name, and whatever else a reader of the results must know. The caller frees it. */
char *name_machine(void);

/* Whether standard error is a terminal that takes escape sequences. */
bool has_terminal(void);

/* The directories in which the system's own libatomic may be, separated by LIST_SEPARATOR. */
const char *system_directories(void);

#ifdef _WIN32
#define LIST_SEPARATOR ';'
#define PATH_SEPARATORS "/\\"
#else
#define LIST_SEPARATOR ':'
#define PATH_SEPARATORS "/"
#endif

/* Opens the file itself, without searching for its name. */
void *open_library(const char *path);

/* Null if it has none. A null library stands for all that the process has. */
void *find_symbol(void *library, const char *name);

#endif
