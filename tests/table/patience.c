/* Until it is prepared or out of patience, a process waits as it would for a mutex. */
#include "alarm.h"
#include "freeze.h"
#include "sandbox.h"

#include <atomrt/atomrt.h>
#include <signal.h>
#include <time.h>

enum { SIZE = 100, WAITERS = 4 };

static _Alignas(PAGE) unsigned char memory[2 * PAGE];
static int finished;

/* Only for lower bounds, which no load on the machine can break. */
static double seconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec * 1e-9;
}

struct wait {
    double seconds;
    long sleeps;
};

static struct wait pass_a_frozen_writer(void)
{
    unsigned char value[SIZE];
    freeze_writer(two_pages(), SIZE);
    struct wait start = {seconds(), sleeps_so_far()};
    lib_load(SIZE, frozen.object, value, SEQ_CST);
    struct wait wait = {seconds() - start.seconds, sleeps_so_far() - start.sleeps};
    REQUIRE(is_whole(value, SIZE) && *value == (table_is_restartable() ? FROZEN_NEW : FROZEN_OLD));
    thaw_writer();
    return wait;
}

/* The kernel may itself sleep in a call, so most of them must be free of it, not all. */
static void require_no_more_sleep(void)
{
    enum { PASSES = 20 };
    int with_sleep = 0;
    for (int i = 0; i < PASSES; i++)
        with_sleep += pass_a_frozen_writer().sleeps != 0;
    REQUIRE(with_sleep < PASSES / 4);
}

static void the_first_takeover_waits_a_second_and_each_halves_that(void)
{
    needs_restartable_table();
    struct wait first = pass_a_frozen_writer();
    struct wait second = pass_a_frozen_writer();
    REQUIRE(first.seconds >= 1 && second.seconds >= 0.5 && second.sleeps < first.sleeps * 3 / 4);
}

static void a_program_that_keeps_stopping_writers_ends_up_never_sleeping(void)
{
    enum { HALVINGS_TO_ZERO = 20 };
    for (int i = 0; i < HALVINGS_TO_ZERO; i++)
        pass_a_frozen_writer();
    require_no_more_sleep();
}

static void a_prepared_one_starts_that_way(void)
{
    REQUIRE(atomrt_prepare() == table_is_restartable());
    require_no_more_sleep();
}

static void do_nothing(int signal)
{
    (void)signal;
}

static void signals_that_cut_every_sleep_short_do_not_stop_the_count(void)
{
    needs_restartable_table();
    freeze_writer(two_pages(), SIZE);
    /* An emulator would do nothing but deliver signals. */
    signal_every(repeats(100) < 100 ? 2000 : 90, do_nothing);
    increment_bytes(SIZE, frozen.object);
    REQUIRE(*frozen.object == FROZEN_NEW + 1);
}

static void time_spent_stopped_does_not_count(void)
{
    needs_restartable_table();
    int channel[2];
    REQUIRE(pipe(channel) == 0);
    pid_t child = fork();
    if (child == 0) {
        freeze_writer(two_pages(), SIZE);
        double start = seconds();
        REQUIRE(write(channel[1], "", 1) == 1);
        increment_bytes(SIZE, frozen.object);
        _exit(seconds() - start < 2);
    }
    REQUIRE(read(channel[0], &(char){0}, 1) == 1);
    usleep(20000);
    REQUIRE(kill(child, SIGSTOP) == 0);
    usleep(1200000);
    REQUIRE(kill(child, SIGCONT) == 0);
    require_success(child);
}

static void a_handler_passes_its_own_thread_at_once(void)
{
    needs_restartable_table();
    forbid_system_call(SYS_futex);
    forbid_system_call(MEMBARRIER_CALL);
    store_into_fault(two_pages(), SIZE, lift_protection_and_increment);
    require_store_and_increment();
}

static void (*confined_work)(size_t index);

/* The thread could not even exit. */
static void *work_with_futex_alone(void *index)
{
    static const uint32_t never;
    allow_only_system_call(SYS_futex);
    confined_work((uintptr_t)index);
    __atomic_fetch_add(&finished, 1, __ATOMIC_SEQ_CST);
    while (syscall(SYS_futex, &never, 0, 0, NULL) != 1)
        continue;
    return NULL;
}

static void start_confined(void (*work)(size_t index))
{
    confined_work = work;
    for (uintptr_t i = 0; i < WAITERS; i++)
        start_thread(work_with_futex_alone, (void *)i);
}

static void await_confined(void)
{
    while (GET(finished) < WAITERS)
        usleep(1000);
}

static void load_or_increment_frozen_object(size_t index)
{
    unsigned char value[SIZE];
    lib_load(SIZE, frozen.object, value, SEQ_CST);
    REQUIRE(is_whole(value, SIZE));
    if (index % 2)
        increment_bytes(SIZE, frozen.object);
}

static void waiting_for_a_stopped_writer_needs_only_futex(void)
{
    freeze_writer(two_pages(), SIZE);
    start_confined(load_or_increment_frozen_object);
    usleep(50000);
    thaw_writer();
    await_confined();
    REQUIRE(is_whole(frozen.object, SIZE) && *frozen.object == FROZEN_NEW + WAITERS / 2);
}

enum { INCREMENTS = 300000 };

static void keep_incrementing(size_t index)
{
    for (unsigned long i = repeats(INCREMENTS); i > 0; i--)
        increment_bytes(index % 2 ? 32 : PAGE, memory + index % 2 * PAGE);
}

static void and_so_does_a_race(void)
{
    start_confined(keep_incrementing);
    await_confined();
    REQUIRE(memory[0] == (unsigned char)(WAITERS / 2 * repeats(INCREMENTS)) &&
            memory[PAGE] == memory[0]);
}

RUN_CASES(TEST(the_first_takeover_waits_a_second_and_each_halves_that),
          TEST(a_program_that_keeps_stopping_writers_ends_up_never_sleeping),
          TEST(a_prepared_one_starts_that_way),
          TEST(signals_that_cut_every_sleep_short_do_not_stop_the_count),
          TEST(time_spent_stopped_does_not_count), TEST(a_handler_passes_its_own_thread_at_once),
          TEST(waiting_for_a_stopped_writer_needs_only_futex), TEST(and_so_does_a_race))
