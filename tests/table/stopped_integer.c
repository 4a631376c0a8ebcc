/*
 * Stops each write of the widest integer after every instruction, and looks at the object there.
 * It runs under stepper.py. With an argument it only makes each write once, to be traced.
 */
#include "widest.h"

#include "atomrt/atomrt.h"
#include "table/slots/slot.h"

#include <signal.h>
#include <sys/syscall.h>

/* Requests to the stepper for a breakpoint, and the signal that it gives there. */
enum { NEXT_WRITE = SIGVTALRM, NEXT_INSTRUCTION = SIGUSR2, STOPPED = SIGUSR1 };
enum write { STORE, ADD, CAS, SYNC_ADD, STORE_OF_ANOTHER_INSTANCE };

/* The last is long, and has a test of its own but for inline loads. */
#ifdef __loongarch__
enum { WRITES = STORE_OF_ANOTHER_INSTANCE + 1 };
#else
enum { WRITES = STORE_OF_ANOTHER_INSTANCE };
#endif

#define OLD (5 * STEP)
#define NEW (6 * STEP)
#define REUSED (9 * STEP)

static _Alignas(OWN_PAGE) widest object;
static int requests[2], replies[2];
static volatile sig_atomic_t has_returned, was_stopped, was_stopped_late;
static volatile widest latest;
static unsigned stops_in_write;
static bool is_survey;

static void require_whole_and_in_order(widest value)
{
    REQUIRE(value == latest || value == NEW);
    latest = value;
}

/* With LSX, GCC inlines the load although it calls for every write. */
static void load_inline(void)
{
#ifdef __loongarch__
    widest value;
    if (!atomrt_cpu_feature(0))
        return;
    __asm__ volatile("vld $vr0, %0, 0\n\tvst $vr0, %1, 0" ::"r"(&object), "r"(&value)
                     : "$f0", "memory");
    require_whole_and_in_order(value);
#endif
}

static void load_and_fork(void)
{
    require_whole_and_in_order(load_by(&object, false));
    require_whole_and_in_order(load_by(&object, true));
    pid_t child = fork();
    if (child == 0) {
        /* Plainly first: the bytes themselves must be whole. */
        REQUIRE(object == latest);
        _exit(WIDEST(lib_add_fetch)(&object, STEP, SEQ_CST) != latest + STEP);
    }
    require_success(child);
}

/*
 * A breakpoint stops any thread, so after replying the second must share no code with a write. On
 * armel, libc's semaphores and its read and write do: they call the same kernel helpers.
 */
static bool transfer_byte(long call, int descriptor)
{
    char byte = 0;
    return syscall(call, descriptor, &byte, 1) == 1;
}

static void *look_on_request(void *unused)
{
    while (transfer_byte(SYS_read, requests[0])) {
        load_and_fork();
        REQUIRE(transfer_byte(SYS_write, replies[1]));
    }
    return unused;
}

static HANDLER void look(int signal)
{
    (void)signal;
    stops_in_write += slot_of(&object)->version & 1;
    load_inline();
    require_whole_and_in_order(load_by(&object, false));
    REQUIRE(transfer_byte(SYS_write, requests[1]) && transfer_byte(SYS_read, replies[0]));
    /* A program may reuse an object's memory as soon as a load shows its last store. */
    if (latest == NEW)
        object = REUSED;
    was_stopped_late = has_returned;
    was_stopped = true;
}

/* One copy, since the survey and the run must have the same addresses. */
static NOINLINE void make_write(enum write write, int request_to_stepper)
{
    widest old = OLD;
    WIDEST(lib_store)(&object, OLD, SEQ_CST);
    has_returned = was_stopped = false;
    /* Not by raise, after whose system call musl has yet to unblock the signal. */
    kill(getpid(), request_to_stepper);
    switch (write) {
    case STORE: WIDEST(lib_store)(&object, NEW, RELEASE); break;
    case ADD: old = WIDEST(lib_fetch_add)(&object, STEP, RELAXED); break;
    case CAS: WIDEST(lib_cas)(&object, &old, NEW, SEQ_CST, SEQ_CST); break;
    case SYNC_ADD: old = WIDEST(sync_fetch_add)(&object, STEP); break;
    default: generic.store(sizeof object, &object, &(widest){NEW}, SEQ_CST);
    }
    has_returned = true;
    while (!was_stopped && !is_survey)
        compiler_barrier();
    REQUIRE(old == OLD && object == (latest == NEW ? REUSED : NEW));
}

int main(int argc, char **argv)
{
    (void)argv;
    /* Otherwise x86's loads would be patient with a stopped thread. */
    atomrt_prepare();
    REQUIRE(atomrt_mechanism_for(sizeof object, &object) == ATOMRT_TABLE);
    is_survey = argc > 1;
    if (is_survey) {
        signal(NEXT_WRITE, SIG_IGN);
        for (enum write write = 0; (int)write < WRITES; write++)
            make_write(write, NEXT_WRITE);
        return 0;
    }
    REQUIRE(pipe(requests) == 0 && pipe(replies) == 0);
    /* The requests must come to this thread. */
    sigset_t all, before;
    sigfillset(&all);
    pthread_sigmask(SIG_BLOCK, &all, &before);
    start_thread(look_on_request, NULL);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    /* QEMU shows a debugger only the signals that have a handler. The requests never reach it. */
    static const int signals[] = {NEXT_WRITE, NEXT_INSTRUCTION, STOPPED};
    for (size_t i = 0; i < COUNT(signals); i++)
        REQUIRE(sigaction(signals[i], &(struct sigaction){.sa_handler = look}, NULL) == 0);
    for (enum write write = 0; (int)write < WRITES; write++) {
        unsigned stops = stops_in_write = 0;
        latest = OLD;
        do {
            /* The write takes effect at one instruction, so no later stop finds the old value. */
            bool had_taken_effect = latest == NEW;
            latest = OLD;
            make_write(write, stops++ ? NEXT_INSTRUCTION : NEXT_WRITE);
            REQUIRE(latest == NEW || !had_taken_effect);
        } while (!was_stopped_late);
        printf("%u stops, %u of them with the version odd\n", stops, stops_in_write);
        REQUIRE(stops_in_write >= 2);
    }
    return 0;
}
