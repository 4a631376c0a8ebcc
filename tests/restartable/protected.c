/* Jobs whose memory is under a write barrier or a protection key. */
#include "history.h"

#include "table/freeze.h"
#include "table/mates.h"
#include "table/sandbox.h"

#include <signal.h>
#include <sys/mman.h>

enum { SIZE = 100, NEIGHBOUR_SIZE = 32, BEYOND_PATIENCE_US = 1500000 };

static unsigned char *neighbour;
static int finished;

/* As worker threads do. Returns whether SIGSEGV was blocked already. */
static bool block_all_signals(void)
{
    sigset_t all;
    sigset_t before;
    sigfillset(&all);
    pthread_sigmask(SIG_BLOCK, &all, &before);
    return sigismember(&before, SIGSEGV);
}

static void *increment_with_signals_blocked(void *unused)
{
    block_all_signals();
    increment_behind_writer(unused);
    REQUIRE(block_all_signals());
    return unused;
}

/* With a mutex only the writer meets its write barrier. */
static void unprepared_a_waiter_leaves_a_protected_page_to_the_writer(void)
{
    needs_restartable_table();
    frozen.stays_protected = true;
    freeze_writer(two_pages(), SIZE);
    require_wait_for_writer(increment_with_signals_blocked, BEYOND_PATIENCE_US);
}

static void prepared_it_takes_the_fault_even_with_the_signal_blocked(void)
{
    needs_takeovers();
    frozen.stays_protected = true;
    freeze_writer(two_pages(), SIZE);
    handle_faults_with(lift_protection);
    join_thread(start_thread(increment_with_signals_blocked, NULL));
    thaw_writer();
    require_store_and_increment();
}

static void write_load_or_protect(size_t index)
{
    unsigned char value[SIZE] = {0};
    if (index == 0) {
        for (unsigned long i = repeats(5000); i > 0; i--) {
            usleep(100);
            protect(frozen.second_page, 1, READ_ONLY);
        }
        SET(finished, 1);
    }
    if (index > 1)
        block_all_signals();
    while (!GET(finished)) {
        if (index == 1)
            lib_store(SIZE, frozen.second_page, memset(value, *value + 1, SIZE), SEQ_CST);
        else
            lib_load(SIZE, frozen.second_page, value, SEQ_CST);
        REQUIRE(is_whole(value, SIZE));
    }
}

static void so_readers_survive_a_barrier_that_keeps_coming_back(void)
{
    needs_takeovers();
    frozen.second_page = guarded_pages(SIZE);
    handle_faults_with(lift_protection);
    run_together(4, write_load_or_protect);
}

#ifdef PKEY_DISABLE_ACCESS
static int key;

static unsigned char *pages_with_key(void)
{
    unsigned char *pages = two_pages();
    if ((key = pkey_alloc(0, 0)) < 0)
        skip("there are no protection keys here");
    REQUIRE(pkey_mprotect(pages, 2 * page_size(), PROT_READ | PROT_WRITE, key) == 0);
    return pages;
}

static void *increment_without_the_key(void *unused)
{
    REQUIRE(pkey_set(key, PKEY_DISABLE_ACCESS) == 0);
    increment_with_signals_blocked(unused);
    REQUIRE(pkey_get(key) == PKEY_DISABLE_ACCESS);
    return unused;
}
#else
#define pages_with_key() (skip("the C library has no protection keys"), NULL)
#define increment_without_the_key NULL
#endif

static void unprepared_a_waiter_leaves_memory_that_it_has_no_key_to(void)
{
    needs_restartable_table();
    frozen.value = pages_with_key();
    freeze_writer(two_pages(), SIZE);
    require_wait_for_writer(increment_without_the_key, BEYOND_PATIENCE_US);
}

static void prepared_it_borrows_the_key(void)
{
    needs_takeovers();
    frozen.value = pages_with_key();
    freeze_writer(two_pages(), SIZE);
    join_thread(start_thread(increment_without_the_key, NULL));
    thaw_writer();
    require_store_and_increment();
}

/* Linux starts every handler without the keys. */
static void and_so_does_a_signal_handler(void)
{
    needs_takeovers();
    frozen.value = pages_with_key();
    store_into_fault(two_pages(), SIZE, lift_protection_and_increment);
    require_store_and_increment();
}

static unsigned char *barred_page;
static int faults;
static pid_t child;

static void *increment_neighbour(void *unused)
{
    increment_bytes(NEIGHBOUR_SIZE, neighbour);
    return unused;
}

// NOLINTBEGIN(bugprone-signal-handler): the faults come from a copy, which holds no lock of libc's
/* The author faults first, and then its helper, which stays here. */
static void let_help_and_fork(int signal)
{
    (void)signal;
    while (__atomic_fetch_add(&faults, 1, __ATOMIC_SEQ_CST) > 0)
        pause();
    start_thread(increment_neighbour, NULL);
    while (GET(faults) < 2)
        usleep(1000);
    child = fork();
    protect(barred_page, 1, READ_WRITE);
}
// NOLINTEND(bugprone-signal-handler)

/* In the child the helper that owns the slot is gone, but the author is not. */
static void a_handler_may_fork_in_the_middle_of_a_job(void)
{
    unsigned char desired[LARGEST_VALUE];
    size_t size = sizeof desired;
    needs_takeovers();
    unsigned char *object = guarded_pages(size);
    neighbour = slot_mate_of(object, NEIGHBOUR_SIZE);
    barred_page = guarded_pages(size);
    fill_value(object, size, 1);
    fill_value(desired, size, 2);
    handle_faults_with(let_help_and_fork);
    protect(barred_page, 1, READ_ONLY);
    lib_exchange(size, object, desired, barred_page, SEQ_CST);
    REQUIRE(number_in(barred_page, size) == 1 && number_in(object, size) == 2);
    if (child != 0)
        require_success(child);
}

enum { MANY_STEPS = 1 << 20 };
static enum call large_call;

static void *make_large_call(void *object)
{
    if (large_call == STORE)
        lib_store(MANY_STEPS, object, frozen.value, SEQ_CST);
    else if (large_call == EXCHANGE_IN_PLACE)
        lib_exchange(MANY_STEPS, object, frozen.value, frozen.value, SEQ_CST);
    else
        REQUIRE(
            lib_cas(MANY_STEPS, object, guarded_pages(MANY_STEPS), frozen.value, SEQ_CST, SEQ_CST));
    return NULL;
}

static void *help_without_futex(void *unused)
{
    forbid_system_call(SYS_futex);
    return increment_neighbour(unused);
}

/* A question at each step would cost many times as much as the job itself. */
static void a_prepared_helper_asks_the_kernel_about_no_page(void)
{
    static const enum call calls[] = {STORE, EXCHANGE_IN_PLACE, CAS};
    needs_takeovers();
    for (size_t i = 0; i < COUNT(calls); i++) {
        unsigned char *object = frozen.second_page = guarded_pages(MANY_STEPS);
        neighbour = slot_mate_of(object, NEIGHBOUR_SIZE);
        large_call = calls[i];
        frozen.value = memset(guarded_pages(MANY_STEPS), FROZEN_NEW, MANY_STEPS);
        handle_faults_with(stop_at_fault);
        protect(object, 1, NO_ACCESS);
        frozen.writer = start_thread(make_large_call, object);
        await_stop();
        join_thread(start_thread(help_without_futex, NULL));
        REQUIRE(is_whole(object, MANY_STEPS) && *object == FROZEN_NEW);
        thaw_writer();
    }
}

RUN_CASES(TEST(unprepared_a_waiter_leaves_a_protected_page_to_the_writer),
          TEST(prepared_it_takes_the_fault_even_with_the_signal_blocked),
          TEST(so_readers_survive_a_barrier_that_keeps_coming_back),
          TEST(unprepared_a_waiter_leaves_memory_that_it_has_no_key_to),
          TEST(prepared_it_borrows_the_key), TEST(and_so_does_a_signal_handler),
          TEST(a_handler_may_fork_in_the_middle_of_a_job),
          TEST(a_prepared_helper_asks_the_kernel_about_no_page))
