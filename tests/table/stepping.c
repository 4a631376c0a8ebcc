/*
 * Stops a writer after every instruction, and looks at the object there. A restartable writer that
 * is stepped pins its slot, so tests/restartable/stopped.c does this for that table.
 */
#include "mates.h"
#include "sandbox.h"
#include "support/step.h"

#include <atomrt/atomrt.h>
#include <semaphore.h>

enum { OLD = 1, NEW = 2, REUSED = 7, BYSTANDER = 9, LARGEST = 700 };
enum write { STORE, EXCHANGE_IN_PLACE, CAS, WRITES };

static _Alignas(PAGE) unsigned char memory[PAGE];
static unsigned char *const object = memory + 64;
static unsigned char *mate;
static size_t size;
static void (*inspect)(void);
static bool from_another_thread;
static sem_t request, reply;
static unsigned char latest;
static unsigned stops[NEW + 1];
static unsigned char left_in_object;

static void inspect_from_another_thread(void)
{
    sem_post(&request);
    sem_wait(&reply);
}

static void *inspect_on_request(void *unused)
{
    while (sem_wait(&request) == 0) {
        inspect();
        sem_post(&reply);
    }
    return unused;
}

static void step_through(enum write write)
{
    unsigned char desired[LARGEST];
    unsigned char expected[LARGEST];
    memset(desired, NEW, size);
    memset(expected, OLD, size);
    /* The slot may remember this buffer, and must not use it again. */
    static unsigned char earlier[LARGEST];
    lib_store(size, object, memset(earlier, OLD, size), SEQ_CST);
    memset(earlier, REUSED, size);
    latest = OLD;
    left_in_object = NEW;
    stops[OLD] = stops[NEW] = 0;

    start_stepping(from_another_thread ? inspect_from_another_thread : inspect);
    if (write == STORE)
        lib_store(size, object, desired, SEQ_CST);
    else if (write == EXCHANGE_IN_PLACE)
        lib_exchange(size, object, desired, desired, SEQ_CST);
    else
        lib_cas(size, object, expected, desired, SEQ_CST, SEQ_CST);
    stop_stepping();

    REQUIRE(is_whole(object, size) && *object == left_in_object);
    REQUIRE(stops[OLD] > 10 && stops[NEW] > 3);
}

static void fork_and_use_object(void);

static void step_through_all(const size_t *sizes, size_t count, void (*look)(void), bool in_thread)
{
    if (look != fork_and_use_object)
        needs_portable_table();
    inspect = look;
    from_another_thread = in_thread;
    static bool has_inspector;
    if (!has_inspector) {
        sem_init(&request, 0, 0);
        sem_init(&reply, 0, 0);
        start_thread(inspect_on_request, NULL);
        has_inspector = true;
    }
    mate = memset(slot_mate_of(object, LARGEST), BYSTANDER, LARGEST);
    for (size_t i = 0; i < count; i++) {
        size = sizes[i];
        for (int write = 0; write < WRITES; write++)
            step_through((enum write)write);
    }
}

static void note(unsigned char value)
{
    /* Once the new value has been seen, the old one must never come back. */
    REQUIRE(value == latest || value == NEW);
    latest = value;
    stops[value]++;
}

static void load_object_and_slot_mate(void)
{
    unsigned char value[LARGEST];
    lib_load(size, object, value, SEQ_CST);
    REQUIRE(is_whole(value, size));
    note(value[0]);
    /* Another object of the same slot, told apart by its size and then by its offset. */
    lib_load(size - 1, mate, value, SEQ_CST);
    REQUIRE(is_whole(value, size - 1) && value[0] == BYSTANDER);
    lib_load(size, mate + 1, value, SEQ_CST);
    REQUIRE(is_whole(value, size) && value[0] == BYSTANDER);
}

static const size_t staged_sizes[] = {18, 32, 33, 64, 100, 200, 256};

static void load_in_a_handler_at_every_instruction(void)
{
    step_through_all(staged_sizes, COUNT(staged_sizes), load_object_and_slot_mate, false);
}

static void load_beside_a_writer_frozen_at_every_instruction(void)
{
    step_through_all(staged_sizes, COUNT(staged_sizes), load_object_and_slot_mate, true);
}

static void *do_nothing(void *argument)
{
    return argument;
}

static void no_load_needs_membarrier(void)
{
    needs_portable_table();
    /* musl itself calls it when the first thread starts. */
    join_thread(start_thread(do_nothing, NULL));
    forbid_system_call(MEMBARRIER_CALL);
    load_in_a_handler_at_every_instruction();
    load_beside_a_writer_frozen_at_every_instruction();
}

/* A program may reuse an object's memory as soon as a load shows its last store. */
static void reuse_once_the_write_shows(void)
{
    unsigned char value[LARGEST];
    if (latest == NEW) {
        REQUIRE(is_whole(object, size) && *object == REUSED);
        stops[NEW]++;
        return;
    }
    lib_load(size, object, value, SEQ_CST);
    note(value[0]);
    if (latest == NEW)
        memset(object, left_in_object = REUSED, size);
}

static void nothing_touches_the_object_once_its_value_shows(void)
{
    /* Without the table too, where a write is one instruction. */
    static const size_t lock_free_sizes[] = {3, 8, 12, 16};
    for (int in_thread = 0; in_thread <= 1; in_thread++) {
        step_through_all(staged_sizes, COUNT(staged_sizes), reuse_once_the_write_shows, in_thread);
        step_through_all(lock_free_sizes, COUNT(lock_free_sizes), reuse_once_the_write_shows,
                         in_thread);
    }
}

static void fork_and_use_object(void)
{
    int channel[2];
    unsigned char value[LARGEST];
    REQUIRE(pipe(channel) == 0);
    pid_t child = fork();
    if (child == 0) {
        /* Read plainly first: the bytes themselves must be whole, where /proc allows it. */
        REQUIRE(!SYSTEM_IS_LINUX || is_whole(object, size));
        lib_load(size, object, value, SEQ_CST);
        REQUIRE(is_whole(value, size) && write(channel[1], value, 1) == 1);
        increment_bytes(size, object);
        _exit(0);
    }
    require_success(child);
    REQUIRE(read(channel[0], value, 1) == 1);
    close(channel[0]);
    close(channel[1]);
    note(value[0]);
}

static void fork_beside_a_writer_frozen_at_every_instruction(void)
{
    static const size_t sizes[] = {40, 300};
    step_through_all(sizes, COUNT(sizes), fork_and_use_object, true);
}

static unsigned locked_instructions;

static void count_locked_instructions(void)
{
    locked_instructions += *next_opcode() == LOCK_PREFIX;
}

/* A reader backs off for longer than a store stays buffered, so no litmus test shows this. */
static void a_portable_write_ends_with_a_full_fence(void)
{
    static const unsigned char value[LARGEST];
    needs_portable_table();
    if (strcmp(atomrt_backend(), "generic") == 0)
        skip("the generic port's fences are the compiler's, and more of them");
    for (size = 20; size <= LARGEST; size += 40) {
        lib_store(size, object, value, SEQ_CST);
        locked_instructions = 0;
        start_stepping(count_locked_instructions);
        lib_store(size, object, value, SEQ_CST);
        stop_stepping();
        REQUIRE(locked_instructions == 2);
    }
}

RUN_CASES(TEST(a_portable_write_ends_with_a_full_fence),
          TEST(load_in_a_handler_at_every_instruction),
          TEST(load_beside_a_writer_frozen_at_every_instruction), TEST(no_load_needs_membarrier),
          TEST(nothing_touches_the_object_once_its_value_shows),
          TEST(fork_beside_a_writer_frozen_at_every_instruction))
