/*
 * An instance from some later release, written from docs/table.md alone: a longer leader, a higher
 * version and a different protocol. Today's instances must follow it.
 */
#include <pthread.h>
#include <stdint.h>
#include <string.h>

void plugin_count(uint64_t *counter, unsigned long times);

static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;

static void lock(void)
{
    pthread_mutex_lock(&mutex);
}

static void unlock(void)
{
    pthread_mutex_unlock(&mutex);
}

static void load(size_t size, void *object, void *result, int order)
{
    (void)order;
    lock();
    memcpy(result, object, size);
    unlock();
}

static int compare_exchange(size_t size, void *object, void *expected, const void *desired,
                            int success, int failure)
{
    (void)success, (void)failure;
    lock();
    int matches = memcmp(object, expected, size) == 0;
    memcpy(matches ? object : expected, matches ? desired : object, size);
    unlock();
    return matches;
}

static const void *operations(void)
{
    /* The test neither stores nor exchanges. */
    static void *const table[] = {(void *)load, NULL, NULL, (void *)compare_exchange};
    return table;
}

static void stay_loaded(void)
{
}

static _Bool prepare(void)
{
    return 0;
}

static const char *describe(void)
{
    return "future";
}

static const char *share(const char *name)
{
    return name ? NULL : "no name";
}

static const struct {
    uint32_t version;
    const void *(*operations)(void);
    void (*hooks[4])(void);
    _Bool (*prepare)(void);
    const char *(*descriptions[2])(void);
    const char *(*share)(const char *name);
    const char *build;
    uint64_t added_later;
} leader = {
    7,        operations, {stay_loaded, lock, unlock, unlock}, prepare, {describe, describe}, share,
    "future", 0};

__attribute__((visibility("hidden"), used)) const void *future_leader = &leader;

__asm__(".pushsection .note.atomrt, \"a\", %note\n"
        ".balign 4\n"
        ".long 7, 4, 1\n"
        ".asciz \"atomrt\"\n"
        ".balign 4\n"
        ".long future_leader - .\n"
        ".popsection");

void plugin_count(uint64_t *counter, unsigned long times)
{
    while (times--) {
        lock();
        counter[0]++;
        counter[3]++;
        unlock();
    }
}
