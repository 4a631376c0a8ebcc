/* Who waits, how, and that every wait ends. */
#include "alarm.h"
#include "freeze.h"
#include "mates.h"
#include "sandbox.h"

#include <atomrt/atomrt.h>
#include <errno.h>
#include <signal.h>
#include <sys/mman.h>

static _Alignas(PAGE) unsigned char memory[1 << 18];
static size_t size;
static int finished;
static int interruptions;

// NOLINTBEGIN(bugprone-signal-handler): that a load is safe here is what is being tested
static void load_in_handler(int signal)
{
    unsigned char value[256];
    (void)signal;
    lib_load(size, memory, value, SEQ_CST);
    REQUIRE(is_whole(value, size));
    SET(interruptions, GET(interruptions) + 1);
}
// NOLINTEND(bugprone-signal-handler)

static void a_timer_signal_loads_the_object_being_stored(void)
{
    for (size = 24; size <= 256; size += 58) {
        SET(interruptions, 0);
        signal_every(200, load_in_handler);
        while (GET(interruptions) < 300)
            increment_bytes(size, memory);
        signal_every(0, load_in_handler);
        memset(memory, 0, 256);
    }
}

static void a_load_passes_a_frozen_writer(void)
{
    unsigned char value[256];
    for (size = 20; size <= 256; size += 59) {
        lib_load(size, freeze_writer(two_pages(), size), value, SEQ_CST);
        REQUIRE(is_whole(value, size) &&
                value[0] == (table_is_restartable() ? FROZEN_NEW : FROZEN_OLD));
        thaw_writer();
    }
}

static unsigned char *awaited;

static void *load_awaited(void *unused)
{
    unsigned char value[FROZEN_LARGEST];
    lib_load(size, awaited, value, SEQ_CST);
    REQUIRE(is_whole(value, size) && value[0] == FROZEN_NEW);
    return unused;
}

static void *store_awaited(void *unused)
{
    unsigned char value[FROZEN_LARGEST];
    memset(value, FROZEN_NEW, size);
    errno = EDOM;
    lib_store(size, awaited, value, SEQ_CST);
    REQUIRE(errno == EDOM);
    return unused;
}

/* The ambiguous case: reading the second mapping at once would return a torn value. */
static void a_load_through_a_second_mapping_is_whole(void)
{
    if (!SECOND_MAPPINGS_ARE_ATOMIC)
        skip("the table is wide");
    size_t length = 2 * page_size();
    int file = memory_file(length);
    unsigned char *first = mmap(NULL, length, PROT_READ | PROT_WRITE, MAP_SHARED, file, 0);
    unsigned char *second = mmap(NULL, length, PROT_READ, MAP_SHARED, file, 0);
    size = 128;
    awaited = second + (freeze_writer(first, size) - first);
    pthread_t reader = start_thread(load_awaited, NULL);
    usleep(50000);
    thaw_writer();
    join_thread(reader);
}

/* Another size leaves no such doubt. A wide table has none even with the same size. */
static void a_load_passes_a_frozen_writer_of_a_slot_mate(void)
{
    unsigned char value[128];
    size = sizeof value;
    frozen.stays_protected = true;
    awaited = slot_mate_of(freeze_writer(two_pages(), size), size);
    size -= SECOND_MAPPINGS_ARE_ATOMIC;
    memset(awaited, FROZEN_NEW + 1, size);
    lib_load(size, awaited, value, SEQ_CST);
    REQUIRE(is_whole(value, size) && value[0] == FROZEN_NEW + 1);
    thaw_writer();
}

static void *wait_and_report_sleep(void *waits_to_store)
{
    long before = sleeps_so_far();
    __atomic_fetch_add(&interruptions, 1, __ATOMIC_SEQ_CST);
    (waits_to_store ? store_awaited : load_awaited)(NULL);
    REQUIRE(sleeps_so_far() > before);
    return NULL;
}

static void waiters_sleep_and_are_all_woken(void)
{
    pthread_t waiters[4];
    size = 1000;
    /* So that nobody can finish the write for it. */
    frozen.stays_protected = true;
    awaited = freeze_writer(two_pages(), size);
    for (size_t i = 0; i < COUNT(waiters); i++)
        waiters[i] = start_thread(wait_and_report_sleep, (void *)(i % 2));
    while (GET(interruptions) < (int)COUNT(waiters))
        usleep(1000);
    usleep(500000);
    thaw_writer();
    for (size_t i = 0; i < COUNT(waiters); i++)
        join_thread(waiters[i]);
}

static void *store_with_cancellation_pending(void *unused)
{
    pthread_cancel(pthread_self());
    store_awaited(unused);
    SET(finished, 1);
    pthread_testcancel();
    REQUIRE(!"cancellation was left disabled");
    return NULL;
}

/* Locking a mutex is not one. */
static void waiting_is_no_cancellation_point(void)
{
    size = 100;
    frozen.stays_protected = true;
    awaited = freeze_writer(two_pages(), size);
    pthread_t waiter = start_thread(store_with_cancellation_pending, NULL);
    usleep(100000);
    thaw_writer();
    join_thread(waiter);
    REQUIRE(GET(finished));
}

/*
 * Writes that outlast the spinning, and then silence: a missed wake-up has no later one to hide it.
 */
static pthread_barrier_t round_over;

static void write_once_a_round(size_t index)
{
    static unsigned char values[4][sizeof memory];
    uint32_t seed = (uint32_t)index;
    for (unsigned long i = repeats(3000); i > 0; i--) {
        size_t length = 1024 + next_random(&seed) % (sizeof memory - 1024);
        if (index == 0)
            lib_load(length, memory, values[index], SEQ_CST);
        else
            lib_exchange(length, memory, values[index], values[index], SEQ_CST);
        pthread_barrier_wait(&round_over);
    }
}

static void no_wake_up_is_lost(void)
{
    pthread_barrier_init(&round_over, NULL, 4);
    run_together(4, write_once_a_round);
}

static void read_or_flood(size_t index)
{
    static unsigned char values[3][sizeof memory];
    unsigned char *value = values[index];
    if (index > 0) {
        memset(value, (int)index, size);
        while (!GET(finished))
            lib_store(size, memory, value, SEQ_CST);
        return;
    }
    for (unsigned changes = 0, last = 0; changes < 30;) {
        lib_load(size, memory, value, SEQ_CST);
        REQUIRE(is_whole(value, size));
        changes += value[0] != last;
        last = value[0];
    }
    SET(finished, 1);
}

static void a_reader_finishes_under_a_stream_of_writes(void)
{
    static const size_t sizes[] = {32, 256, 4096, sizeof memory};
    for (size_t i = 0; i < COUNT(sizes); i++) {
        size = sizes[i];
        memset(memory, 0, size);
        SET(finished, 0);
        run_together(3, read_or_flood);
    }
}

/*
 * A reader can get through a flood by luck. This one cannot: its buffer faults in every attempt,
 * and the handler lets it go on only once it has lost, or the writer has kept away for a long time.
 */
static unsigned char *slow_buffer;
static unsigned long stores_done;

// NOLINTBEGIN(bugprone-signal-handler): the faults come from a copy, which holds no lock
static void dawdle(int signal)
{
    static bool at_end;
    size_t page = size / 3;
    (void)signal;
    mprotect(slow_buffer, size, PROT_READ | PROT_WRITE);
    at_end = !at_end;
    mprotect(slow_buffer + (at_end ? 2 * page : 0), page, PROT_READ);
    unsigned long before = GET(stores_done);
    for (unsigned naps = 0; naps < 50 && GET(stores_done) - before < 2; naps++)
        usleep(1000);
}
// NOLINTEND(bugprone-signal-handler)

static void read_slowly_or_flood(size_t index)
{
    static unsigned char value[sizeof memory];
    if (index > 0) {
        while (!GET(finished)) {
            memset(value, value[0] + 1, size);
            lib_store(size, memory, value, SEQ_CST);
            SET(stores_done, stores_done + 1);
        }
        return;
    }
    while (GET(stores_done) == 0)
        usleep(1000);
    for (int i = 0; i < 3; i++) {
        lib_load(size, memory, slow_buffer, SEQ_CST);
        REQUIRE(is_whole(slow_buffer, size));
    }
    SET(finished, 1);
}

static void writers_stand_off_for_a_reader_that_always_loses(void)
{
    size = 3 * page_size();
    slow_buffer = guarded_pages(size);
    protect(slow_buffer, size / 3, READ_ONLY);
    signal(SIGSEGV, dawdle);
    run_together(2, read_slowly_or_flood);
}

static void everything_holds_without_membarrier(void)
{
    refuse_system_call(MEMBARRIER_CALL);
    if (!table_is_restartable())
        a_load_passes_a_frozen_writer();
    waiters_sleep_and_are_all_woken();
    no_wake_up_is_lost();
    a_reader_finishes_under_a_stream_of_writes();
    memset(memory, 0, sizeof memory);
    a_timer_signal_loads_the_object_being_stored();
}

RUN_CASES(TEST(a_timer_signal_loads_the_object_being_stored), TEST(a_load_passes_a_frozen_writer),
          TEST(a_load_through_a_second_mapping_is_whole),
          TEST(a_load_passes_a_frozen_writer_of_a_slot_mate), TEST(waiters_sleep_and_are_all_woken),
          TEST(waiting_is_no_cancellation_point), TEST(no_wake_up_is_lost),
          TEST(a_reader_finishes_under_a_stream_of_writes),
          TEST(writers_stand_off_for_a_reader_that_always_loses),
          TEST(everything_holds_without_membarrier))
