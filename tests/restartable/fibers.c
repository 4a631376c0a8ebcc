/* User-level threads that a timer's signal preempts, and that resume on any kernel thread. */
#include "history.h"
#include "timer.h"

#ifdef __GLIBC__

#include <ucontext.h>

enum { THREADS = 2, FIBERS = 3, STACK = 1 << 20 };

static struct fiber {
    ucontext_t context;
    ucontext_t *scheduler;
    int is_taken;
    int is_done;
    uint32_t token;
} fibers[FIBERS];

static _Thread_local struct fiber *volatile running;
static _Alignas(PAGE) unsigned char object[LARGEST_VALUE];
static size_t size;
static long switches_left;
static int done_count;

// NOLINTBEGIN(bugprone-signal-handler): a fiber holds no lock of libc's
static void preempt(int signal)
{
    (void)signal;
    __atomic_fetch_sub(&switches_left, 1, __ATOMIC_RELAXED);
    swapcontext(&running->context, running->scheduler);
}
// NOLINTEND(bugprone-signal-handler)

static void let_preempt(int how)
{
    sigset_t timer;
    sigemptyset(&timer);
    sigaddset(&timer, SIGURG);
    pthread_sigmask(how, &timer, NULL);
}

/* Each holds one token, and keeps exchanging it for the object's. */
static void run_fiber(void)
{
    struct fiber *self = running;
    unsigned char value[LARGEST_VALUE];
    fill_value(value, size, self->token);
    let_preempt(SIG_UNBLOCK);
    while (GET(switches_left) > 0) {
        lib_exchange(size, object, value, value, SEQ_CST);
        self->token = number_in(value, size);
    }
    let_preempt(SIG_BLOCK);
    SET(self->is_done, 1);
    __atomic_fetch_add(&done_count, 1, __ATOMIC_SEQ_CST);
    setcontext(self->scheduler);
}

static void schedule(size_t index)
{
    ucontext_t here;
    timer_t timer = signal_this_thread(SIGURG, 40000 + 3000 * (long)index);
    for (size_t turn = 0; GET(done_count) < FIBERS; turn++) {
        struct fiber *fiber = &fibers[turn % FIBERS];
        if (__atomic_exchange_n(&fiber->is_taken, 1, __ATOMIC_ACQUIRE))
            continue;
        fiber->scheduler = &here;
        running = fiber;
        swapcontext(&here, &fiber->context);
        SET(fiber->is_taken, GET(fiber->is_done));
    }
    timer_delete(timer);
}

static void start_fiber(struct fiber *fiber, uint32_t token)
{
    *fiber = (struct fiber){.token = token};
    getcontext(&fiber->context);
    fiber->context.uc_stack = (stack_t){.ss_sp = guarded_pages(STACK), .ss_size = STACK};
    makecontext(&fiber->context, run_fiber, 0);
}

static void pass_tokens_round(void)
{
    static const size_t sizes[] = {32, 256, 1000, LARGEST_VALUE};
    let_preempt(SIG_BLOCK);
    signal(SIGURG, preempt);
    for (size_t i = 0; i < COUNT(sizes); i++) {
        size = sizes[i];
        fill_value(object, size, FIBERS + 1);
        for (uint32_t j = 0; j < FIBERS; j++)
            start_fiber(&fibers[j], j + 1);
        switches_left = (long)repeats(25000);
        done_count = 0;
        run_together(THREADS, schedule);
        unsigned tokens = 1U << number_in(object, size);
        for (size_t j = 0; j < FIBERS; j++)
            tokens |= 1U << fibers[j].token;
        REQUIRE(tokens == (2 | 4 | 8 | 16));
    }
}

#else

#define pass_tokens_round() skip("the C library cannot switch contexts")

#endif

static void fibers_that_change_threads_lose_no_exchange(void)
{
    needs_restartable_table();
    pass_tokens_round();
}

static void nor_do_they_with_takeovers(void)
{
    needs_takeovers();
    pass_tokens_round();
}

RUN_CASES(TEST(fibers_that_change_threads_lose_no_exchange), TEST(nor_do_they_with_takeovers))
