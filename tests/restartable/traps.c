/* What could keep a restartable operation from ending, or make it go wrong. */
#include "area.h"
#include "history.h"

#include "support/step.h"
#include "table/alarm.h"
#include "table/freeze.h"
#include "table/mates.h"
#include "table/sandbox.h"
#include "table/task.h"

#include <atomrt/atomrt.h>
#include <sched.h>
#include <sys/mman.h>

static _Alignas(PAGE) unsigned char memory[2 * PAGE];
static unsigned char *huge, *neighbour;
static size_t size;
static int finished;
static unsigned long interruptions;

// NOLINTBEGIN(bugprone-signal-handler): that operations are safe here is what is being tested
static void count_interruption(int signal)
{
    (void)signal;
    interruptions++;
}

/* The neighbour shares the slot, so this finishes whatever it has interrupted. */
static void now_and_then_help(int signal)
{
    (void)signal;
    if (++interruptions % 8 == 0)
        increment_bytes(32, neighbour);
}
// NOLINTEND(bugprone-signal-handler)

/* Neighbouring pieces differ, so that one which is skipped or done twice shows. */
static void fill_huge(unsigned char *value, uint32_t number)
{
    fill_value(value, size, number);
    for (size_t at = 0; at < size; at += 251)
        value[at] = (unsigned char)(at / 251 + number);
}

static void require_huge(const unsigned char *value, uint32_t number)
{
    static unsigned char *wanted;
    wanted = wanted ? wanted : guarded_pages(size);
    fill_huge(wanted, number);
    REQUIRE(memcmp(value, wanted, size) == 0);
}

static void do_everything_to_64_mib(void (*handler)(int), void (*deny)(uint32_t call))
{
    needs_restartable_table();
    size = repeats(64 << 10) << 10;
    huge = guarded_pages(size);
    neighbour = slot_mate_of(huge, 32);
    unsigned char *desired = guarded_pages(size);
    unsigned char *other = guarded_pages(size);
    /* Otherwise a copy could get through by keeping the signals out. */
    deny(SYS_rt_sigprocmask);
    /* An emulator would do nothing but deliver signals. */
    signal_every(repeats(100) < 100 ? 2000 : 500, handler);

    fill_huge(desired, 1);
    lib_store(size, huge, desired, SEQ_CST);
    fill_huge(desired, 2);
    lib_exchange(size, huge, desired, other, SEQ_CST);
    require_huge(other, 1);
    fill_huge(desired, 3);
    lib_exchange(size, huge, desired, desired, SEQ_CST);
    require_huge(desired, 2);

    fill_huge(other, 3);
    other[size - 1]++;
    REQUIRE(!lib_cas(size, huge, other, desired, SEQ_CST, SEQ_CST));
    require_huge(other, 3);
    REQUIRE(lib_cas(size, huge, other, desired, SEQ_CST, SEQ_CST));
    require_huge(huge, 2);
    REQUIRE(GET(interruptions) >= 8);
}

static void a_64_mib_exchange_finishes_under_a_signal_every_500_us(void)
{
    do_everything_to_64_mib(count_interruption, forbid_system_call);
}

static void handlers_can_finish_it(void)
{
    /* A helper does make the call, to unblock its faults. */
    do_everything_to_64_mib(now_and_then_help, refuse_system_call);
    signal_every(0, SIG_IGN);
    REQUIRE(neighbour[0] == (unsigned char)(GET(interruptions) / 8));
}

enum { CALLERS = 3 };
static unsigned done_by[CALLERS];

static bool everyone_has_done(unsigned count)
{
    for (size_t i = 0; i < CALLERS; i++)
        if (GET(done_by[i]) < count)
            return false;
    return true;
}

/* Nobody rests until all have got through. One loads, one exchanges and one compares. */
static void keep_calling(size_t index)
{
    unsigned char *value = guarded_pages(size);
    unsigned char *other = guarded_pages(size);
    memset(value, (int)index, size);
    while (!everyone_has_done(20)) {
        if (index == 0)
            lib_load(size, huge, other, SEQ_CST);
        else if (index == 1)
            lib_exchange(size, huge, value, other, SEQ_CST);
        else
            lib_cas(size, huge, other, value, SEQ_CST, SEQ_CST);
        REQUIRE(other[0] == other[size / 2] && other[0] == other[size - 1]);
        SET(done_by[index], done_by[index] + 1);
    }
}

static void every_thread_finishes_under_continuous_writes(void)
{
    for (size = 32; size <= repeats(8 << 20); size *= 8) {
        huge = guarded_pages(size);
        memset(done_by, 0, sizeof done_by);
        run_together(CALLERS, keep_calling);
    }
}

static void and_does_with_takeovers(void)
{
    needs_takeovers();
    every_thread_finishes_under_continuous_writes();
}

static void count_step(void)
{
    interruptions++;
}

static void a_thread_that_is_single_stepped_gets_through(void)
{
    needs_restartable_table();
    start_stepping(count_step);
    for (size = 24; size <= PAGE; size *= 12) {
        increment_bytes(size, memory);
        increment_bytes(size, memory);
        REQUIRE(is_whole(memory, size) && memory[0] == 2);
        memset(memory, 0, size);
    }
    stop_stepping();
    REQUIRE(interruptions > 1000);
}

// NOLINTBEGIN(bugprone-signal-handler): as above
static void increment_in_handler(int signal)
{
    (void)signal;
    increment_bytes(32, memory);
    __atomic_fetch_add(&finished, 1, __ATOMIC_SEQ_CST);
}
// NOLINTEND(bugprone-signal-handler)

/* Such a thread pins the slot, which its own handlers could then never take. */
static void and_so_do_its_signal_handlers(void)
{
    needs_restartable_table();
    signal_every(300, increment_in_handler);
    start_stepping(count_step);
    int own = 0;
    for (; GET(finished) < 100; own++)
        lib_store(32, memory + PAGE, memory + PAGE + 32, SEQ_CST);
    stop_stepping();
    signal_every(0, SIG_IGN);
    REQUIRE(own > 0 && memory[0] == (unsigned char)GET(finished));
}

static uint32_t tokens[2] = {2, 3};

/* Clearing a huge page keeps a thread in the kernel for long, but aborts nothing. */
static void swap_tokens(size_t index)
{
    enum { HUGE_PAGE = 2 << 20 };
    unsigned char *old = guarded_pages(2 * (size_t)HUGE_PAGE);
    old += -(uintptr_t)old % HUGE_PAGE;
    madvise(old, HUGE_PAGE, MADV_HUGEPAGE);
    for (unsigned long left = repeats(500); !GET(finished); left--) {
        unsigned char desired[64];
        if (index == 0)
            madvise(old, HUGE_PAGE, MADV_DONTNEED);
        fill_value(desired, sizeof desired, tokens[index]);
        lib_exchange(sizeof desired, memory, desired, old, SEQ_CST);
        tokens[index] = number_in(old, sizeof desired);
        if (index == 0 && left == 0)
            SET(finished, 1);
    }
}

static void an_owner_that_only_seems_stopped_is_aborted(void)
{
    needs_takeovers();
    fill_value(memory, 64, 1);
    run_together(2, swap_tokens);
    REQUIRE((1U << tokens[0] | 1U << tokens[1] | 1U << number_in(memory, 64)) == (2 | 4 | 8));
}

static uint64_t counter[8];

static void count(unsigned long times)
{
    while (times--) {
        uint64_t seen[COUNT(counter)];
        uint64_t next[COUNT(counter)];
        lib_load(sizeof counter, counter, seen, RELAXED);
        do {
            for (size_t i = 0; i < COUNT(counter); i++)
                next[i] = seen[i] + 1;
        } while (!lib_cas(sizeof counter, counter, seen, next, SEQ_CST, RELAXED));
    }
}

// NOLINTBEGIN(bugprone-signal-handler): it only sleeps
static void dawdle(int signal)
{
    (void)signal;
    usleep(50);
}
// NOLINTEND(bugprone-signal-handler)

enum { COUNTERS = 6, COUNTS = 600000 };
static void (*misfortune)(void);

/* It strikes one thread after another, and spares the last. */
static void count_through_misfortune(size_t index)
{
    unsigned long before = repeats(COUNTS) * index / (COUNTERS - 1);
    count(before);
    if (index < COUNTERS - 1)
        misfortune();
    count(repeats(COUNTS) - before);
}

static void lose_no_update(void (*strike)(void))
{
    needs_takeovers();
    misfortune = strike;
    signal_every(200L * 100 / (long)repeats(100), dawdle);
    run_together(COUNTERS, count_through_misfortune);
    for (size_t i = 0; i < COUNT(counter); i++)
        REQUIRE(counter[i] == (uint64_t)COUNTERS * repeats(COUNTS));
}

static void refuse_membarrier(void)
{
    refuse_system_call(MEMBARRIER_CALL);
    REQUIRE(!atomrt_prepare());
}

static void a_sandbox_that_starts_refusing_membarrier_loses_no_update(void)
{
    lose_no_update(refuse_membarrier);
}

static void unregister(void)
{
    set_registration(false);
    REQUIRE(!atomrt_prepare());
}

static void threads_that_unregister_rseq_lose_no_update(void)
{
    lose_no_update(unregister);
}

static int count_in_task(void *unused)
{
    (void)unused;
    /* The task is known for what it is once it has had to wait. */
    increment_bytes(frozen.size, frozen.object);
    SET(finished, 1);
    count(repeats(COUNTS));
    return 0;
}

static void count_alone(size_t index)
{
    (void)index;
    count(repeats(COUNTS));
}

/* It has this thread's ID and rseq area, and the kernel never aborts it. */
static void a_clone_vm_task_loses_no_update(void)
{
    needs_takeovers();
    freeze_writer(two_pages(), 100);
    pid_t task = start_task(count_in_task, CLONE_VM);
    while (!GET(finished))
        sched_yield();
    count(repeats(COUNTS));
    run_together(2, count_alone);
    require_success(task);
    thaw_writer();
    for (size_t i = 0; i < COUNT(counter); i++)
        REQUIRE(counter[i] == 4 * (uint64_t)repeats(COUNTS));
}

static void *increment_without_membarrier(void *unused)
{
    refuse_membarrier();
    return increment_behind_writer(unused);
}

static void waiters_wait_where_it_is_refused(void)
{
    needs_takeovers();
    freeze_writer(two_pages(), 100);
    require_wait_for_writer(increment_without_membarrier, 100000);
}

/* The kernel may itself sleep in a call, so most of the takeovers must be free of it, not all. */
static void once_prepared_a_takeover_does_not_sleep(void)
{
    enum { TAKEOVERS = 40 };
    needs_takeovers();
    int with_sleep = 0;
    for (int i = 0; i < TAKEOVERS; i++) {
        freeze_writer(two_pages(), 24 + 49 * (size_t)i);
        long before = sleeps_so_far();
        increment_bytes(frozen.size, frozen.object);
        with_sleep += sleeps_so_far() != before;
        thaw_writer();
        require_store_and_increment();
    }
    REQUIRE(with_sleep < TAKEOVERS / 4);
}

/* The kernel refuses the fence until the process has registered for it, which is the slow part. */
static void preparing_registers_for_the_fence(void)
{
    enum { ABORT_EVERY_RSEQ = 128 };
    needs_restartable_table();
    increment_bytes(32, memory);
    REQUIRE(getenv("ATOMRT_TABLE") || syscall(MEMBARRIER_CALL, ABORT_EVERY_RSEQ, 0, 0) == -1);
    errno = EDOM;
    REQUIRE(atomrt_prepare() == 1 && errno == EDOM);
    REQUIRE(syscall(MEMBARRIER_CALL, ABORT_EVERY_RSEQ, 0, 0) == 0);
    REQUIRE(!lib_is_lock_free(32, memory));
}

RUN_CASES(TEST(a_64_mib_exchange_finishes_under_a_signal_every_500_us),
          TEST(handlers_can_finish_it), TEST(every_thread_finishes_under_continuous_writes),
          TEST(and_does_with_takeovers), TEST(a_thread_that_is_single_stepped_gets_through),
          TEST(and_so_do_its_signal_handlers),
          TEST(a_sandbox_that_starts_refusing_membarrier_loses_no_update),
          TEST(threads_that_unregister_rseq_lose_no_update), TEST(a_clone_vm_task_loses_no_update),
          TEST(waiters_wait_where_it_is_refused), TEST(an_owner_that_only_seems_stopped_is_aborted),
          TEST(once_prepared_a_takeover_does_not_sleep), TEST(preparing_registers_for_the_fence))
