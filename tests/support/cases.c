#include "cases.h"

#include "system.h"

enum { DEADLINE_SECONDS = 120, MOST_THREADS = 16, LARGEST_COUNTER = 4096 };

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
    if (!has_atomrt() && !getenv("ATOMRT_TEST_PEER")) {
        puts("not ok: the libatomic in this process is not atomrt");
        return 1;
    }
    const char *deadline = getenv("ATOMRT_TEST_DEADLINE");
    double allowed_seconds = deadline ? strtod(deadline, NULL) : DEADLINE_SECONDS;
    act_as_own_process(cases, count);
    size_t ran = 0;
    size_t failed = 0;
    for (size_t i = 0; i < count; i++) {
        if (!is_selected(cases[i].name, argc, argv))
            continue;
        int status = run_in_own_process(&cases[i], allowed_seconds);
        bool skipped = status == SKIPPED;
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
