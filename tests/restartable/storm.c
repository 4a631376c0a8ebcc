/* Threads and nested signal handlers do every operation at once, and their history is checked. */
#include "history.h"
#include "timer.h"

#include "table/sandbox.h"

enum { THREADS = 3, CALLS_A_ROUND = 1000, MOST_EVENTS = 2 * THREADS * CALLS_A_ROUND, DEEPEST = 3 };

static struct event events[MOST_EVENTS + 2];
static uint32_t event_count;
static uint32_t last_number;
static uint32_t last_read;
static unsigned char *views[2];
static size_t size;
static unsigned long handled[DEEPEST + 1];
static _Thread_local volatile unsigned depth;

// NOLINTBEGIN(bugprone-signal-handler): that operations are safe here is what is being tested
static void do_anything(void)
{
    uint32_t index = __atomic_fetch_add(&event_count, 1, __ATOMIC_RELAXED);
    if (index >= MOST_EVENTS)
        return;
    uint32_t number = __atomic_add_fetch(&last_number, 1, __ATOMIC_RELAXED);
    uint32_t random = number * 0x9e3779b1U >> 16;
    struct event event =
        record(random / 2 % CALLS, size, views[random % 2], number, GET(last_read));
    SET(last_read, event.written ? event.written : event.read);
    events[index] = event;
}

static void on_timer(int signal)
{
    (void)signal;
    __atomic_fetch_add(&handled[++depth], 1, __ATOMIC_RELAXED);
    /* A burst now and then, so that the next signal lands inside this handler. */
    for (int i = GET(last_number) % 16 ? 1 : 100; i > 0; i--)
        do_anything();
    depth--;
}
// NOLINTEND(bugprone-signal-handler)

/* One signal for each level, so that a slow machine cannot pile handlers up without end. */
static const int signals[DEEPEST] = {SIGALRM, SIGUSR1, SIGUSR2};

static void work_under_signals(size_t index)
{
    timer_t timers[DEEPEST];
    for (size_t i = 0; i < DEEPEST; i++)
        timers[i] = signal_this_thread(signals[i], 70000 + 13000 * (long)i + 3000 * (long)index);
    for (int i = 0; i < CALLS_A_ROUND; i++)
        do_anything();
    for (size_t i = 0; i < DEEPEST; i++)
        timer_delete(timers[i]);
}

static void run_round(void)
{
    events[0] = record(STORE, size, views[0], last_read = ++last_number, NO_VALUE);
    event_count = 1;
    run_together(THREADS, work_under_signals);
    size_t count = event_count < MOST_EVENTS ? event_count : MOST_EVENTS;
    events[count] = record(LOAD, size, views[0], NO_VALUE, NO_VALUE);
    REQUIRE(is_linearizable(events, count + 1));
}

static void histories_under_a_storm_of_signals_are_linearizable(void)
{
    static const size_t sizes[] = {20, 32, 64, 100, 256, 600, 4096, LARGEST_VALUE};
    needs_restartable_table();
    map_twice(views, LARGEST_VALUE);
    if (!SECOND_MAPPINGS_ARE_ATOMIC)
        views[1] = views[0];
    for (size_t i = 0; i < DEEPEST; i++)
        signal(signals[i], on_timer);
    for (unsigned long round = 0; round < repeats(400) || handled[2] < 10; round++) {
        size = sizes[round % COUNT(sizes)];
        run_round();
    }
    printf("# %u operations; %lu handlers, and %lu inside others\n", last_number, handled[1],
           handled[2] + handled[3]);
}

static void they_are_with_takeovers_too(void)
{
    needs_takeovers();
    histories_under_a_storm_of_signals_are_linearizable();
}

static void and_once_membarrier_is_refused(void)
{
    needs_takeovers();
    refuse_system_call(MEMBARRIER_CALL);
    histories_under_a_storm_of_signals_are_linearizable();
}

#define HOLDS(...) \
    is_linearizable((struct event[]){{1, 2, NO_VALUE, 1}, __VA_ARGS__}, \
                    1 + sizeof(struct event[]){__VA_ARGS__} / sizeof(struct event))

static void the_check_rejects_wrong_histories(void)
{
    REQUIRE(HOLDS({3, 8, NO_VALUE, 2}, {4, 5, 1, NO_VALUE}, {6, 7, 2, 3}, {9, 10, 3, NO_VALUE}));
    /* A stale read, one from the future, and one of a value that nobody wrote. */
    REQUIRE(!HOLDS({3, 4, NO_VALUE, 2}, {5, 6, 1, NO_VALUE}));
    REQUIRE(!HOLDS({3, 4, 1, 2}, {5, 6, 1, NO_VALUE}));
    REQUIRE(!HOLDS({3, 4, 2, NO_VALUE}, {5, 6, NO_VALUE, 2}));
    REQUIRE(!HOLDS({3, 4, 7, NO_VALUE}));
    /* A lost update, and a store that happened twice. */
    REQUIRE(!HOLDS({3, 6, 1, 2}, {4, 5, 1, 3}));
    REQUIRE(!HOLDS({3, 6, NO_VALUE, 2}, {4, 5, 2, 3}, {7, 8, 2, NO_VALUE}));
}

RUN_CASES(TEST(the_check_rejects_wrong_histories),
          TEST(histories_under_a_storm_of_signals_are_linearizable),
          TEST(they_are_with_takeovers_too), TEST(and_once_membarrier_is_refused))
