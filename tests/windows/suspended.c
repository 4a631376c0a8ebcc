/* Threads that Windows holds or kills. Linked to the archive, to see the slots. */
#include <windows.h>

#include "table/freeze.h"

#include "table/slots/slot.h"

#include <errno.h>

static _Alignas(PAGE) unsigned char memory[1 << 18];
static size_t size;
static int finished;

static void *count_until_finished(void *unused)
{
    unsigned char value[FROZEN_LARGEST] = {0};
    while (!GET(finished)) {
        memset(value, value[0] + 1, size);
        lib_store(size, memory, value, SEQ_CST);
    }
    return unused;
}

static void a_load_finishes_beside_a_suspended_writer(void)
{
    enum { STOPS_IN_A_WRITE = 5 };
    unsigned char value[STAGE_SIZE];
    for (size = 24; size <= STAGE_SIZE; size += 58) {
        memset(memory, 0, size);
        SET(finished, 0);
        pthread_t writer = start_thread(count_until_finished, NULL);
        HANDLE handle = pthread_gethandle(writer);
        for (unsigned caught = 0; caught < STOPS_IN_A_WRITE; Sleep(1)) {
            /* SuspendThread only asks. The context is there once the thread has stopped. */
            REQUIRE(SuspendThread(handle) == 0);
            REQUIRE(GetThreadContext(handle, &(CONTEXT){.ContextFlags = CONTEXT_CONTROL}));
            caught += is_thread(GET(slot_of(memory)->owner));
            lib_load(size, memory, value, SEQ_CST);
            REQUIRE(is_whole(value, size));
            REQUIRE(ResumeThread(handle) == 1);
        }
        SET(finished, 1);
        join_thread(writer);
    }
}

static void a_load_finishes_beside_a_writer_suspended_half_way(void)
{
    unsigned char value[STAGE_SIZE];
    for (size = 20; size <= STAGE_SIZE; size += 59) {
        unsigned char *object = freeze_writer(two_pages(), size);
        HANDLE writer = pthread_gethandle(frozen.writer);
        REQUIRE(SuspendThread(writer) == 0 && (slot_of(object)->version & 1));
        lib_load(size, object, value, SEQ_CST);
        REQUIRE(is_whole(value, size) && value[0] == FROZEN_OLD);
        REQUIRE(ResumeThread(writer) == 1);
        thaw_writer();
    }
}

static void *store_or_load_frozen(void *stores)
{
    unsigned char value[FROZEN_LARGEST];
    memset(value, FROZEN_NEW, frozen.size);
    errno = EDOM;
    SetLastError(ERROR_CRC);
    if (stores)
        lib_store(frozen.size, frozen.object, value, SEQ_CST);
    else
        lib_load(frozen.size, frozen.object, value, SEQ_CST);
    REQUIRE(GetLastError() == ERROR_CRC && errno == EDOM);
    REQUIRE(is_whole(value, frozen.size) && value[0] == FROZEN_NEW);
    __atomic_fetch_add(&finished, 1, __ATOMIC_SEQ_CST);
    return NULL;
}

static void await_sleepers(void)
{
    while (!(GET(slot_of(frozen.object)->wakeups) & HAS_SLEEPERS))
        Sleep(1);
}

/* windows.sh looks for the address in Wine's trace of WaitOnAddress. */
static void waiters_sleep_and_are_all_woken(void)
{
    pthread_t waiters[4];
    freeze_writer(two_pages(), 1000);
    printf("# they sleep on %p\n", (void *)&slot_of(frozen.object)->wakeups);
    for (size_t i = 0; i < COUNT(waiters); i++)
        waiters[i] = start_thread(store_or_load_frozen, (void *)(i % 2));
    await_sleepers();
    /* Long enough for them to wake, and ask whether the owner lives. */
    Sleep(350);
    REQUIRE(GET(finished) == 0);
    thaw_writer();
    for (size_t i = 0; i < COUNT(waiters); i++)
        join_thread(waiters[i]);
}

static void kill_frozen_writer(void)
{
    HANDLE writer = pthread_gethandle(frozen.writer);
    protect(frozen.second_page, PAGE, READ_WRITE);
    REQUIRE(TerminateThread(writer, 0) && WaitForSingleObject(writer, INFINITE) == WAIT_OBJECT_0);
}

static void a_killed_writer_gives_up_its_slot(void)
{
    enum { REUSED = 7 };
    for (size = 100; size <= FROZEN_LARGEST; size *= 20)
        for (int is_forgotten = 0; is_forgotten <= 1; is_forgotten++) {
            unsigned char *object = freeze_writer(two_pages(), size);
            kill_frozen_writer();
            /* With no handle left, its number means nothing. */
            if (is_forgotten)
                REQUIRE(CloseHandle(pthread_gethandle(frozen.writer)));
            memset(object, REUSED, size);
            increment_bytes(24, memory + (uintptr_t)object % PAGE);
            REQUIRE(is_whole(object, size) && *object == REUSED);
            increment_bytes(size, object);
            REQUIRE(is_whole(object, size) && *object == REUSED + 1);
        }
}

static void a_sleeper_notices_that_the_writer_was_killed(void)
{
    freeze_writer(two_pages(), 100);
    pthread_t waiter = start_thread(store_or_load_frozen, &frozen);
    await_sleepers();
    kill_frozen_writer();
    join_thread(waiter);
}

enum { ROWS = 5, THREADS_IN_A_ROW = 21, ROUNDS = 10001 };

/* Slots change hands while their owners come and go, and none may be taken from a live one. */
static void *count_a_little(void *unused)
{
    for (int i = 0; i < ROUNDS; i++)
        increment_bytes(PAGE, memory);
    return unused;
}

static void start_short_threads(size_t index)
{
    (void)index;
    for (int i = 0; i < THREADS_IN_A_ROW; i++)
        join_thread(start_thread(count_a_little, NULL));
}

static void threads_that_come_and_go_lose_no_update(void)
{
    run_together(ROWS, start_short_threads);
    REQUIRE(is_whole(memory, PAGE) && *memory == (unsigned char)(ROWS * THREADS_IN_A_ROW * ROUNDS));
}

RUN_CASES(TEST(a_load_finishes_beside_a_suspended_writer),
          TEST(a_load_finishes_beside_a_writer_suspended_half_way),
          TEST(waiters_sleep_and_are_all_woken), TEST(a_killed_writer_gives_up_its_slot),
          TEST(a_sleeper_notices_that_the_writer_was_killed),
          TEST(threads_that_come_and_go_lose_no_update))
