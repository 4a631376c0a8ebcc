/*
 * A user of format 1, written from docs/format.md without the library's headers. It stands for
 * every release that wrote that format, so what it reads and writes must never change.
 */
#include "table.h"

#include <fcntl.h>
#include <sched.h>
#include <sys/file.h>
#include <sys/stat.h>

enum { FILE_SIZE = 8320, SIZE = 40 };

#ifdef __GLIBC__
static const char c_library[] = "glibc";
#else
static const char c_library[] = "musl";
#endif

static unsigned char *table;
static unsigned char *objects;

static void write_header(unsigned char header[128], uint32_t is_robust)
{
    const uint32_t numbers[] = {0x74726d61, 1, sizeof(void *), sizeof(pthread_mutex_t)};
    memset(header, 0, 128);
    memcpy(header, numbers, sizeof numbers);
    const char *port = atomrt_backend();
    if (strcmp(port, "loongarch64") == 0 || strcmp(port, "x32") == 0)
        port = "generic";
    snprintf((char *)header + 16, 16, "%s", port);
    snprintf((char *)header + 32, 16, "%s", c_library);
    snprintf((char *)header + 48, 64, "%s", table_name);
    memcpy(header + 112, &is_robust, 4);
}

static unsigned char *slot_for(const void *object)
{
    return table + 128 + (uintptr_t)object % 4096 / 64 * 128;
}

static pthread_mutex_t *mutex_for(const void *object)
{
    return (pthread_mutex_t *)(slot_for(object) + 16);
}

static int map_table(int flags)
{
    int file = open(table_path, O_RDWR | flags, 0600);
    REQUIRE(file >= 0 && (!flags || ftruncate(file, FILE_SIZE) == 0));
    table = mmap(NULL, FILE_SIZE, PROT_READ | PROT_WRITE, MAP_SHARED, file, 0);
    REQUIRE(table != MAP_FAILED);
    return file;
}

static unsigned char *object_at(size_t index)
{
    return objects + index * 1000;
}

/* Reads one object and increments it, by the documented protocol. */
static void count_as_format_1(size_t index)
{
    unsigned char *object = object_at(index);
    uintptr_t *version = (uintptr_t *)slot_for(object);
    for (unsigned long round = repeats(50000); round > 0; round--) {
        unsigned char seen[SIZE];
        uintptr_t stamp = GET(*version);
        memcpy(seen, object, SIZE);
        lib_thread_fence(SEQ_CST);
        REQUIRE(stamp % 2 || GET(*version) != stamp || is_whole(seen, SIZE));

        REQUIRE(pthread_mutex_lock(mutex_for(object)) == 0);
        if (sizeof(void *) == 4 && *version % (1 << 30) == 0)
            ++*(uintptr_t *)(slot_for(object) + 8);
        SET(*version, *version + 1);
        lib_thread_fence(SEQ_CST);
        for (size_t i = 0; i < SIZE; i++)
            ((volatile unsigned char *)object)[i]++;
        SET(*version, *version + 1);
        pthread_mutex_unlock(mutex_for(object));
    }
}

static void count_together(void)
{
    objects = shared_memory(PAGE);
    for (size_t index = 0; index < 5; index++) {
        uintptr_t first_version = *(uintptr_t *)slot_for(object_at(index));
        pid_t child = start_process(count_as_format_1, index);
        for (unsigned long round = repeats(50000); round > 0; round--)
            increment_bytes(SIZE, object_at(index));
        require_success(child);
        REQUIRE(is_whole(object_at(index), SIZE));
        REQUIRE(*object_at(index) == (unsigned char)(2 * repeats(50000)));
        REQUIRE(*(uintptr_t *)slot_for(object_at(index)) - first_version == 4 * repeats(50000));
    }
}

static void a_stored_table_opens_whole(void)
{
    static unsigned char before[FILE_SIZE];
    pthread_mutexattr_t attributes;
    name_table();
    map_table(O_CREAT | O_EXCL);
    pthread_mutexattr_init(&attributes);
    pthread_mutexattr_setpshared(&attributes, PTHREAD_PROCESS_SHARED);
    bool is_robust = pthread_mutexattr_setrobust(&attributes, PTHREAD_MUTEX_ROBUST) == 0;
    for (uintptr_t offset = 0; offset < 4096; offset += 64) {
        REQUIRE(pthread_mutex_init(mutex_for((void *)offset), &attributes) == 0);
        /* About to wrap round. */
        *(uintptr_t *)slot_for((void *)offset) = (uintptr_t)-100;
    }
    write_header(table, is_robust);
    memcpy(before, table, FILE_SIZE);
    join_table();
    unlink(table_path);
    REQUIRE(memcmp(before, table, FILE_SIZE) == 0);
    count_together();
    REQUIRE(*(uintptr_t *)(slot_for(objects) + 8) == (sizeof(void *) == 4));
}

static void a_new_table_has_this_format(void)
{
    unsigned char header[128];
    struct stat status;
    name_table();
    umask(0777);
    join_table();
    int file = map_table(0);
    unlink(table_path);
    REQUIRE(fstat(file, &status) == 0 && status.st_size == FILE_SIZE);
    REQUIRE(status.st_mode == (S_IFREG | 0600));
    REQUIRE(flock(file, LOCK_EX | LOCK_NB) != 0 && flock(file, LOCK_SH | LOCK_NB) == 0);
    write_header(header, *(uint32_t *)(table + 112) != 0);
    REQUIRE(memcmp(header, table, sizeof header) == 0);
    count_together();
}

static void join_in_child(size_t index)
{
    (void)index;
    join_table();
}

static void a_table_is_created_only_under_the_exclusive_lock(void)
{
    name_table();
    int file = map_table(O_CREAT | O_EXCL);
    REQUIRE(flock(file, LOCK_SH) == 0);
    pid_t child = start_process(join_in_child, 0);
    usleep(200 * 1000);
    REQUIRE(GET(*(uint32_t *)table) == 0 && flock(file, LOCK_UN) == 0);
    require_success(child);
    unlink(table_path);
    REQUIRE(GET(*(uint32_t *)table) != 0);
}

static void open_both_ways(void)
{
    name_table();
    join_table();
    map_table(0);
    unlink(table_path);
    objects = shared_memory(PAGE);
}

static void die_in_a_write(size_t index)
{
    REQUIRE(pthread_mutex_lock(mutex_for(object_at(index))) == 0);
    ++*(uintptr_t *)slot_for(object_at(index));
    raise(SIGKILL);
}

static void the_next_owner_ends_a_dead_ones_write(void)
{
    unsigned char seen[SIZE];
    needs_robust_futexes();
    open_both_ways();
    REQUIRE(was_killed(start_process(die_in_a_write, 0)));
    lib_load(SIZE, objects, seen, SEQ_CST);
    REQUIRE(*(uintptr_t *)slot_for(objects) == 2 && pthread_mutex_trylock(mutex_for(objects)) == 0);
}

static void wait_and_write(size_t is_idle)
{
    if (is_idle)
        pthread_setschedparam(pthread_self(), SCHED_IDLE, &(struct sched_param){0});
    increment_bytes(SIZE, objects);
}

/* It is woken but cannot run, and meanwhile the mutex is taken by one who knows of no waiter. */
static void a_waiter_stopped_as_it_wakes_leaves_none_asleep(void)
{
    cpu_set_t one_cpu;
    pid_t waiters[2];
    CPU_ZERO(&one_cpu);
    CPU_SET(sched_getcpu(), &one_cpu);
    REQUIRE(sched_setaffinity(0, sizeof one_cpu, &one_cpu) == 0);
    open_both_ways();
    REQUIRE(pthread_mutex_lock(mutex_for(objects)) == 0);
    for (size_t i = 0; i < COUNT(waiters); i++) {
        waiters[i] = start_process(wait_and_write, i == 0);
        usleep(100 * 1000);
    }
    pthread_mutex_unlock(mutex_for(objects));
    REQUIRE(pthread_mutex_lock(mutex_for(objects)) == 0);
    kill(waiters[0], SIGSTOP);
    REQUIRE(waitpid(waiters[0], NULL, WUNTRACED) == waiters[0]);
    pthread_mutex_unlock(mutex_for(objects));
    require_success(waiters[1]);
}

RUN_CASES(TEST(a_stored_table_opens_whole), TEST(a_new_table_has_this_format),
          TEST(a_table_is_created_only_under_the_exclusive_lock),
          TEST(the_next_owner_ends_a_dead_ones_write),
          TEST(a_waiter_stopped_as_it_wakes_leaves_none_asleep))
