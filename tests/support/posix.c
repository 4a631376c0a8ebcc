#include "system.h"

#include "expected_table.h"

#include <sched.h>
#include <signal.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <time.h>

#ifdef __linux__
#include <sys/syscall.h>
#endif

extern const char *atomrt_version(void) __attribute__((weak));
extern const char *atomrt_table_name(void) __attribute__((weak));
extern int atomrt_prepare(void) __attribute__((weak));

bool has_atomrt(void)
{
    return atomrt_version;
}

bool table_is_restartable(void)
{
    /* The first releases have one table, and no name for it. */
    if (!atomrt_table_name)
        return false;
    const char *expected = getenv("ATOMRT_SHARE") ? "shared" : expected_table();
    REQUIRE(strcmp(atomrt_table_name(), expected) == 0);
    return strcmp(atomrt_table_name(), "restartable") == 0;
}

void needs_takeovers(void)
{
    needs_restartable_table();
    REQUIRE(atomrt_prepare());
}

/* How many times longer a case may take, given the machine's load and its own priority. */
static double slowdown(void)
{
    double load = 0;
    getloadavg(&load, 1);
    double rivals = load / (double)sysconf(_SC_NPROCESSORS_ONLN);
    /* Each step of niceness is worth a quarter to the scheduler. */
    for (int steps = getpriority(PRIO_PROCESS, 0); steps > 0; steps--)
        rivals *= 1.25;
    return rivals > 1 ? rivals : 1;
}

int run_in_own_process(const struct test_case *test, double allowed_seconds)
{
    pid_t child = fork();
    REQUIRE(child >= 0);
    if (child == 0) {
        setpgid(0, 0);
        test->run();
        _exit(0);
    }
    time_t start = time(NULL);
    int status = 0;
    while (waitpid(child, &status, WNOHANG) == 0) {
        double taken = difftime(time(NULL), start);
        if (taken > allowed_seconds && taken > allowed_seconds * slowdown()) {
            puts("# hung");
            kill(-child, SIGKILL);
        }
        usleep(2000);
    }
    if (WIFSIGNALED(status))
        printf("# ended by signal %d\n", WTERMSIG(status));
    return WIFEXITED(status) ? WEXITSTATUS(status) : EXIT_FAILURE;
}

void require_success(pid_t child)
{
    int status = -1;
    REQUIRE(child > 0 && waitpid(child, &status, 0) == child);
    REQUIRE(status == 0);
}

size_t page_size(void)
{
    return (size_t)sysconf(_SC_PAGESIZE);
}

void protect(void *pages, size_t size, enum protection protection)
{
    static const int flags[] = {PROT_NONE, PROT_READ, PROT_READ | PROT_WRITE};
    REQUIRE(mprotect(pages, size, flags[protection]) == 0);
}

void handle_faults_with(void (*handler)(int signal))
{
    signal(SIGSEGV, handler ? handler : SIG_DFL);
}

unsigned char *guarded_pages(size_t size)
{
    size_t page = page_size();
    size = (size + page - 1) / page * page;
    unsigned char *start =
        mmap(NULL, size + 2 * page, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    REQUIRE(start != MAP_FAILED);
    protect(start + page, size, READ_WRITE);
    return start + page;
}

int memory_file(size_t size)
{
#ifdef SYS_memfd_create
    int file = (int)syscall(SYS_memfd_create, "test", 0);
#else
    int file = fileno(tmpfile());
#endif
    REQUIRE(file >= 0 && ftruncate(file, (off_t)size) == 0);
    return file;
}

void map_twice(unsigned char *views[2], size_t size)
{
    int file = memory_file(size);
    for (int i = 0; i < 2; i++) {
        /* Far apart, since some libraries hash high address bits. */
        unsigned char *place = guarded_pages((size_t)3 << 20);
        views[i] = mmap(place, size, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_FIXED, file, 0);
        REQUIRE(views[i] != MAP_FAILED);
    }
}

bool become_real_time_on_one_cpu(pthread_t *other, void *(*run)(void *))
{
#ifdef __linux__
    cpu_set_t one_cpu;
    CPU_ZERO(&one_cpu);
    CPU_SET(sched_getcpu(), &one_cpu);
    REQUIRE(sched_setaffinity(0, sizeof one_cpu, &one_cpu) == 0);
#endif
    *other = start_thread(run, NULL);
    return pthread_setschedparam(pthread_self(), SCHED_FIFO,
                                 &(struct sched_param){.sched_priority = 1}) == 0;
}

long sleeps_so_far(void)
{
#ifdef RUSAGE_THREAD
    struct rusage usage;
    getrusage(RUSAGE_THREAD, &usage);
    return usage.ru_nvcsw;
#else
    skip("this system does not count a thread's sleeps");
#endif
}
