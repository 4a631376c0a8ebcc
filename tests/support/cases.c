#include "cases.h"

#include <signal.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <time.h>

enum { DEADLINE_SECONDS = 120, MOST_THREADS = 16, LARGEST_COUNTER = 4096 };

extern const char *atomrt_version(void) __attribute__((weak));
extern const char *atomrt_table_name(void) __attribute__((weak));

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

/* The parent keeps the time, so that a case may use or block any signal. */
static int wait_with_deadline(pid_t child)
{
    const char *setting = getenv("ATOMRT_TEST_DEADLINE");
    double allowed = setting ? strtod(setting, NULL) : DEADLINE_SECONDS;
    time_t start = time(NULL);
    int status = 0;
    while (waitpid(child, &status, WNOHANG) == 0) {
        double taken = difftime(time(NULL), start);
        if (taken > allowed && taken > allowed * slowdown()) {
            puts("# hung");
            kill(-child, SIGKILL);
        }
        usleep(2000);
    }
    return status;
}

static bool is_selected(const char *name, int argc, char **argv)
{
    for (int i = 1; i < argc; i++)
        if (strcmp(argv[i], name) == 0)
            return true;
    return argc < 2;
}

int run_cases(const struct test_case *cases, size_t count, int argc, char **argv)
{
    setvbuf(stdout, NULL, _IONBF, 0);
    /* ATOMRT_TEST_PEER lets the same cases show what another libatomic does. */
    if (!atomrt_version && !getenv("ATOMRT_TEST_PEER")) {
        puts("not ok: the libatomic in this process is not atomrt");
        return 1;
    }
    size_t ran = 0;
    size_t failed = 0;
    for (size_t i = 0; i < count; i++) {
        if (!is_selected(cases[i].name, argc, argv))
            continue;
        pid_t child = fork();
        REQUIRE(child >= 0);
        if (child == 0) {
            setpgid(0, 0);
            cases[i].run();
            _exit(0);
        }
        int status = wait_with_deadline(child);
        bool skipped = WIFEXITED(status) && WEXITSTATUS(status) == SKIPPED;
        if (WIFSIGNALED(status))
            printf("# ended by signal %d\n", WTERMSIG(status));
        printf("%s: %s\n", status == 0 ? "ok" : skipped ? "skip" : "not ok", cases[i].name);
        ran += !skipped;
        failed += status != 0 && !skipped;
    }
    return failed ? 1 : ran ? 0 : SKIPPED;
}

void fail_at(const char *file, int line, const char *what)
{
    printf("# %s:%d: failed: %s\n", file, line, what);
    _exit(1);
}

void skip(const char *why)
{
    printf("# %s\n", why);
    _exit(SKIPPED);
}

bool table_is_restartable(void)
{
    return atomrt_table_name && strcmp(atomrt_table_name(), "restartable") == 0;
}

void needs_restartable_table(void)
{
    if (!table_is_restartable())
        skip("this is about the restartable table");
}

void needs_portable_table(void)
{
    if (table_is_restartable())
        skip("this is about the portable table");
}

unsigned char *guarded_pages(size_t size)
{
    size_t page = (size_t)sysconf(_SC_PAGESIZE);
    size = (size + page - 1) / page * page;
    unsigned char *start =
        mmap(NULL, size + 2 * page, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    REQUIRE(start != MAP_FAILED);
    REQUIRE(mprotect(start + page, size, PROT_READ | PROT_WRITE) == 0);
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

pthread_t start_thread(void *(*run)(void *), void *argument)
{
    pthread_t thread;
    REQUIRE(pthread_create(&thread, NULL, run, argument) == 0);
    return thread;
}

void join_thread(pthread_t thread)
{
    REQUIRE(pthread_join(thread, NULL) == 0);
}

static pthread_barrier_t starting_line;
static void (*shared_body)(size_t index);

static void *run_one(void *index)
{
    pthread_barrier_wait(&starting_line);
    shared_body((uintptr_t)index);
    return NULL;
}

void run_together(size_t count, void (*run)(size_t index))
{
    pthread_t threads[MOST_THREADS];
    REQUIRE(count <= MOST_THREADS);
    shared_body = run;
    pthread_barrier_init(&starting_line, NULL, (unsigned)count);
    for (size_t i = 0; i < count; i++)
        threads[i] = start_thread(run_one, (void *)i);
    for (size_t i = 0; i < count; i++)
        join_thread(threads[i]);
    pthread_barrier_destroy(&starting_line);
}

void require_success(pid_t child)
{
    int status = -1;
    REQUIRE(child > 0 && waitpid(child, &status, 0) == child);
    REQUIRE(status == 0);
}

unsigned long repeats(unsigned long usual)
{
    const char *percent = getenv("ATOMRT_TEST_PERCENT");
    return percent ? usual * strtoul(percent, NULL, 10) / 100 + 1 : usual;
}

bool is_whole(const void *value, size_t size)
{
    return memcmp(value, (const char *)value + 1, size - 1) == 0;
}

void increment_bytes(size_t size, void *object)
{
    unsigned char seen[LARGEST_COUNTER];
    unsigned char next[LARGEST_COUNTER];
    REQUIRE(size <= LARGEST_COUNTER);
    lib_load(size, object, seen, RELAXED);
    do {
        REQUIRE(is_whole(seen, size));
        memset(next, seen[0] + 1, size);
    } while (!lib_cas(size, object, seen, next, SEQ_CST, RELAXED));
}
