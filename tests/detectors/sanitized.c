/*
 * Built with one sanitizer, whose cases are named on the command line. Each makes every sized call,
 * and every generic call on each mechanism, in a child. A report ends the child with status 66.
 */
#include "conformance/calls.h"
#include "support/cases.h"

#include <sched.h>
#include <sys/wait.h>

enum { REPORTED = 66, LARGEST = 300 };

/* Null without that sanitizer. */
int check_for_leaks(void) __asm__("__lsan_do_recoverable_leak_check") __attribute__((weak));
void check_is_initialised(const void *memory,
                          size_t size) __asm__("__msan_check_mem_is_initialized")
    __attribute__((weak));

static struct {
    const struct sized_call *sized;
    enum effect effect;
    size_t size;
    size_t offset;
    bool mismatches;
} call;
static unsigned char *block, *object, *desired, *other;

static unsigned char *allocate(size_t size)
{
    void *memory = NULL;
    REQUIRE(posix_memalign(&memory, 64, size) == 0);
    return memory;
}

/* The object ends `spare` bytes before its block does. Every value is zero. */
static void prepare(ptrdiff_t spare)
{
    size_t length = call.offset + call.size + (size_t)spare;
    block = memset(allocate(length), 0, length);
    object = block + call.offset;
    desired = memset(allocate(call.size), 0, call.size);
    other = memset(allocate(call.size), 0, call.size);
    other[0] = call.mismatches;
}

// NOLINTBEGIN(clang-analyzer-unix.Malloc): some scenarios use freed memory on purpose
static void make_call(void)
{
    if (call.sized)
        call.sized->call(&(struct arguments){object, 0, call.mismatches, other, SEQ_CST, SEQ_CST});
    else if (call.effect == EFFECT_keep)
        lib_load(call.size, object, other, SEQ_CST);
    else if (call.effect == EFFECT_clear)
        lib_store(call.size, object, desired, SEQ_CST);
    else if (call.effect == EFFECT_replace)
        lib_exchange(call.size, object, desired, other, SEQ_CST);
    else
        lib_cas(call.size, object, other, desired, SEQ_CST, SEQ_CST);
}
// NOLINTEND(clang-analyzer-unix.Malloc)

static bool call_writes(void)
{
    return call.effect != EFFECT_keep && !call.mismatches;
}

static void try_call(void (*scenario)(void), bool (*is_a_bug)(void))
{
    for (int mismatches = 0; mismatches <= (call.effect == EFFECT_compare); mismatches++) {
        int status = -1;
        call.mismatches = mismatches;
        pid_t child = fork();
        if (child == 0) {
            if (is_a_bug())
                close(STDERR_FILENO);
            scenario();
            _exit(0);
        }
        bool is_right = waitpid(child, &status, 0) == child && WIFEXITED(status) &&
                        WEXITSTATUS(status) == (is_a_bug() ? REPORTED : 0);
        if (!is_right)
            printf("# %s, effect %d, %zu bytes at %zu, mismatch %d: status %#x\n",
                   call.sized ? call.sized->name : "generic", call.effect, call.size, call.offset,
                   mismatches, (unsigned)status);
        REQUIRE(is_right);
    }
}

static void try_every_call(void (*scenario)(void), bool (*is_a_bug)(void))
{
    static const size_t sizes[] = {1, 3, 4, 8, 12, 16, 24, 64, 256, LARGEST};
    static const size_t offsets[] = {0, 61};
    /* Has the CPU detected, which opens the shortest paths. */
    lib_is_lock_free(sizeof(widest), NULL);
    for (call.sized = sized_calls; call.sized < sized_calls + sized_call_count; call.sized++) {
        call.effect = call.sized->effect;
        call.size = call.effect == EFFECT_set_flag ? 1 : call.sized->width;
        /* The other arithmetic shares addition's path. */
        if (call.effect <= EFFECT_add)
            try_call(scenario, is_a_bug);
    }
    call.sized = NULL;
    for (size_t i = 0; i < COUNT(sizes) * COUNT(offsets); i++) {
        call.size = sizes[i / COUNT(offsets)];
        call.offset = offsets[i % COUNT(offsets)];
        for (call.effect = EFFECT_keep; call.effect <= EFFECT_clear; call.effect++)
            try_call(scenario, is_a_bug);
    }
    call.offset = 0;
}

static bool always(void)
{
    return true;
}

static bool never(void)
{
    return false;
}

static void use_in_bounds(void)
{
    prepare(0);
    make_call();
}

static void use_after_free(void)
{
    prepare(0);
    free(block);
    make_call();
}

static void overrun_by_a_byte(void)
{
    /* A block of no bytes is given one. */
    call.offset += call.size == 1 ? 64 : 0;
    prepare(-1);
    make_call();
}

static void free_the_buffers(void)
{
    prepare(0);
    free(desired);
    free(other);
    make_call();
}

static bool call_takes_a_buffer(void)
{
    return !call.sized || (call.effect == EFFECT_compare && call.sized->takes_order);
}

static void addresses_are_checked(void)
{
    try_every_call(use_in_bounds, never);
    try_every_call(use_after_free, always);
    try_every_call(overrun_by_a_byte, always);
    try_every_call(free_the_buffers, call_takes_a_buffer);
}

static void *leak_an_object(void *unused)
{
    void *value[4] = {0};
    lib_store(sizeof value, malloc(sizeof value), value, SEQ_CST);
    return unused;
}

static void *leak_a_replaced_value(void *unused)
{
    static void *kept[4];
    lib_store(sizeof kept, kept, (void *[4]){malloc(1)}, SEQ_CST);
    lib_store(sizeof kept, kept, (void *[4]){0}, SEQ_CST);
    return unused; // NOLINT(clang-analyzer-unix.Malloc): the leak is the point
}

/* On a thread, whose stack and registers are gone by the time of the check. */
static void a_leaked_object_is_found(void)
{
    join_thread(start_thread(leak_an_object, NULL));
    REQUIRE(check_for_leaks());
}

static void a_leaked_value_is_found(void)
{
    join_thread(start_thread(leak_a_replaced_value, NULL));
    REQUIRE(check_for_leaks());
}

static void receive_into_fresh_memory(void)
{
    prepare(0);
    /* All but the first byte of an expected value stands for padding. */
    if (call.effect != EFFECT_compare || call.mismatches) {
        other = allocate(call.size);
        if (call.mismatches)
            other[0] = 1;
    }
    if (call.effect == EFFECT_clear)
        object = allocate(call.offset + call.size) + call.offset;
    make_call();
    check_is_initialised(object, call.size);
    if (call_takes_a_buffer() && call.effect != EFFECT_clear)
        check_is_initialised(other, call.size);
}

static void results_are_initialised(void)
{
    try_every_call(receive_into_fresh_memory, never);
}

static int has_gone_first;
static void (*rival)(void);

/* Relaxed, so that it fixes the order in time without synchronising. */
static void *run_rival(void *unused)
{
    rival();
    __atomic_store_n(&has_gone_first, 1, __ATOMIC_RELAXED);
    return unused;
}

static void race_with_rival(void)
{
    prepare(0);
    /* Untouched memory, because ThreadSanitizer remembers only four accesses to a word. */
    object = guarded_pages(PAGE) + call.offset;
    pthread_t thread = start_thread(run_rival, NULL);
    while (!__atomic_load_n(&has_gone_first, __ATOMIC_RELAXED))
        sched_yield();
    make_call();
    join_thread(thread);
}

static void write_last_byte(void)
{
    *(volatile unsigned char *)&object[call.size - 1] = 0;
}

static void read_last_byte(void)
{
    (void)*(volatile unsigned char *)&object[call.size - 1];
}

static void write_next_byte(void)
{
    *(volatile unsigned char *)&object[call.size] = 1;
}

static void load_and_store(void)
{
    unsigned char value[LARGEST];
    lib_store(call.size, object, (unsigned char[LARGEST]){0}, RELAXED);
    lib_load(call.size, object, value, RELAXED);
}

static void only_races_with_plain_accesses_are_reported(void)
{
    rival = write_last_byte;
    try_every_call(race_with_rival, always);
    rival = read_last_byte;
    try_every_call(race_with_rival, call_writes);
    rival = write_next_byte;
    try_every_call(race_with_rival, never);
    rival = load_and_store;
    try_every_call(race_with_rival, never);
}

RUN_CASES(TEST(addresses_are_checked), TEST(a_leaked_object_is_found),
          TEST(a_leaked_value_is_found), TEST(results_are_initialised),
          TEST(only_races_with_plain_accesses_are_reported))
