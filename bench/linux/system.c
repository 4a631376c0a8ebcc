#include "bench/system.h"

#include "base/table_file.h"
#include "bench/linux/retry.h"
#include "tools/common.h"

#include <dlfcn.h>
#include <errno.h>
#include <sched.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

const char inversion_needs[] = "inversion needs real-time scheduling: root, or `ulimit -r 3`";

static cpu_set_t allowed_cpus(void)
{
    cpu_set_t cpus;
    if (sched_getaffinity(0, sizeof cpus, &cpus) != 0)
        die(EXIT_USAGE, "cannot find out which CPUs this process may use");
    return cpus;
}

unsigned usable_cpus(void)
{
    cpu_set_t cpus = allowed_cpus();
    return (unsigned)CPU_COUNT(&cpus);
}

int64_t now_ns(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (int64_t)now.tv_sec * BILLION + now.tv_nsec;
}

void *allocate_pages(size_t size)
{
    void *memory;
    if (posix_memalign(&memory, PAGE, size) != 0)
        die(EXIT_USAGE, "out of memory");
    return memory;
}

void free_pages(void *pages)
{
    free(pages);
}

/* A page in front holds the size. */
void *allocate_shared_pages(size_t size)
{
    size_t *start =
        mmap(NULL, PAGE + size, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    if (start == MAP_FAILED)
        die(EXIT_USAGE, "out of memory");
    *start = PAGE + size;
    return (char *)start + PAGE;
}

void free_shared_pages(void *pages)
{
    size_t *start = (size_t *)((char *)pages - PAGE);
    munmap(start, *start);
}

void run_in_child(void *(*run)(void *argument), void *argument)
{
    pid_t parent = getpid();
    pid_t child = fork();
    if (child < 0)
        die(EXIT_USAGE, "cannot start a process: %s", strerror(errno));
    if (child == 0) {
        prctl(PR_SET_PDEATHSIG, SIGKILL);
        /* Without its parent it would wait for the rest of the team for ever. */
        if (getppid() == parent)
            run(argument);
        _exit(EXIT_SUCCESS);
    }
    int status = 0;
    UNINTERRUPTED(waitpid(child, &status, 0));
    if (status != 0)
        _exit(WIFEXITED(status) ? WEXITSTATUS(status) : EXIT_FAILURE);
}

const char *share_new_table(const char *(*share)(const char *name))
{
    char path[TABLE_PATH_SIZE];
    char *name = format_text("bench-%d-%lld", (int)getpid(), (long long)now_ns());
    const char *problem = share(name);
    write_table_path(path, geteuid(), name);
    unlink(path);
    free(name);
    return problem;
}

void pin_this_thread(unsigned index)
{
    cpu_set_t cpus = allowed_cpus();
    int cpu = -1;
    for (unsigned left = index % (unsigned)CPU_COUNT(&cpus) + 1; left > 0;) {
        cpu++;
        left -= CPU_ISSET(cpu, &cpus) != 0;
    }
    CPU_ZERO(&cpus);
    CPU_SET(cpu, &cpus);
    if (sched_setaffinity(0, sizeof cpus, &cpus) != 0)
        die(EXIT_USAGE, "cannot pin a thread to CPU %d", cpu);
}

bool join_within_a_second(pthread_t thread)
{
    struct timespec deadline;
    clock_gettime(CLOCK_REALTIME, &deadline);
    deadline.tv_sec++;
    return pthread_timedjoin_np(thread, NULL, &deadline) == 0;
}

/* start_process has unblocked the signal. */
void hold_thread(pthread_t thread, void (*meanwhile)(int unused))
{
    sigaction(SIGUSR1, &(struct sigaction){.sa_handler = meanwhile}, NULL);
    pthread_kill(thread, SIGUSR1);
}

char *name_machine(void)
{
    char model[128] = "unknown CPU";
    char line[256];
    FILE *cpuinfo = fopen("/proc/cpuinfo", "r");
    while (cpuinfo && fgets(line, sizeof line, cpuinfo) &&
           sscanf(line, "model name : %127[^\n]", model) != 1) {
    }
    if (cpuinfo)
        fclose(cpuinfo);
    return format_text("%s", model);
}

bool has_terminal(void)
{
    return isatty(STDERR_FILENO);
}

const char *system_directories(void)
{
    return SYSTEM_DIRECTORIES;
}

void *open_library(const char *path)
{
    /* Without a slash, dlopen would search for the name. */
    char *exact = format_text("%s%s", strchr(path, '/') ? "" : "./", path);
    void *library = dlopen(exact, RTLD_NOW);
    free(exact);
    if (!library)
        die(EXIT_USAGE, "%s is not a shared library for this machine (%s)", path, dlerror());
    return library;
}

void *find_symbol(void *library, const char *name)
{
    return dlsym(library ? library : RTLD_DEFAULT, name);
}
