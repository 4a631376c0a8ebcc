/*
 * Linked statically against libatomic.a, so that a handler can be registered before the library's.
 */
#include "freeze.h"
#include "sandbox.h"

#include "atomrt/atomrt.h"

static const size_t sizes[] = {24, 256, 257, 4000};
static _Alignas(PAGE) unsigned char objects[COUNT(sizes)][PAGE + 64];
static int finished;
static pthread_mutex_t other_library = PTHREAD_MUTEX_INITIALIZER;
static bool handlers_use_atomics;
static bool handlers_lock;

static void use_every_object(void)
{
    for (size_t i = 0; i < COUNT(sizes); i++)
        increment_bytes(sizes[i], objects[i]);
}

static void before_fork(void)
{
    if (handlers_lock)
        pthread_mutex_lock(&other_library);
    if (handlers_use_atomics)
        use_every_object();
}

static void after_fork(void)
{
    if (handlers_use_atomics)
        use_every_object();
    if (handlers_lock)
        pthread_mutex_unlock(&other_library);
}

static void use_frozen_object_in_child(void)
{
    if (frozen.object && handlers_lock)
        increment_bytes(frozen.size, frozen.object);
}

/* Registered first, so these prepare after the library has, and run in the child before it does. */
static void register_early(void)
{
    pthread_atfork(before_fork, after_fork, after_fork);
    pthread_atfork(NULL, NULL, use_frozen_object_in_child);
}

__attribute__((section(".init_array.00100"),
               used)) static void (*const early)(void) = register_early;

static void write_or_fork(size_t index)
{
    if (index < COUNT(sizes)) {
        while (!GET(finished)) {
            bool locks = handlers_lock && index == 0;
            if (locks)
                pthread_mutex_lock(&other_library);
            increment_bytes(sizes[index], objects[index]);
            if (locks)
                pthread_mutex_unlock(&other_library);
        }
        return;
    }
    for (unsigned long i = repeats(handlers_lock ? 30 : 100); i > 0; i--) {
        pid_t child = fork();
        if (child == 0) {
            use_every_object();
            _exit(0);
        }
        require_success(child);
    }
    SET(finished, 1);
}

static void the_child_can_use_objects_that_were_being_written(void)
{
    REQUIRE(atomrt_mechanism_for(sizes[0], objects[0]) == ATOMRT_TABLE);
    run_together(COUNT(sizes) + 1, write_or_fork);
}

static void other_handlers_may_use_atomics(void)
{
    handlers_use_atomics = true;
    run_together(COUNT(sizes) + 1, write_or_fork);
}

static void another_handler_may_need_a_mutex_that_a_writer_holds(void)
{
    handlers_lock = true;
    other_handlers_may_use_atomics();
}

static void fork_beside_frozen_writer(unsigned char added)
{
    for (size_t size = 100; size <= FROZEN_LARGEST; size *= 20) {
        unsigned char *object = freeze_writer(two_pages(), size);
        pid_t child = fork();
        if (child == 0) {
            REQUIRE(is_whole(object, size) &&
                    *object == (size <= 256 ? FROZEN_OLD : FROZEN_NEW) + added);
            increment_bytes(size, object);
            _exit(0);
        }
        require_success(child);
        thaw_writer();
    }
}

static void the_child_finishes_a_frozen_write(void)
{
    fork_beside_frozen_writer(0);
}

static void an_earlier_child_handler_can_write_the_frozen_object(void)
{
    handlers_lock = true;
    fork_beside_frozen_writer(1);
}

static void the_child_finishes_a_frozen_write_without_mremap(void)
{
    refuse_system_call(SYS_mremap);
    fork_beside_frozen_writer(0);
}

static void the_child_leaves_shared_memory_to_the_parent(void)
{
    enum { SIZE = 128 };
    unsigned char before[SIZE];
    size_t length = 2 * (size_t)sysconf(_SC_PAGESIZE);
    unsigned char *object = freeze_writer(
        mmap(NULL, length, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0), SIZE);
    memcpy(before, object, SIZE);
    pid_t child = fork();
    if (child == 0)
        _exit(0);
    require_success(child);
    REQUIRE(memcmp(before, object, SIZE) == 0);
    thaw_writer();
}

RUN_CASES(TEST(the_child_can_use_objects_that_were_being_written),
          TEST(other_handlers_may_use_atomics),
          TEST(another_handler_may_need_a_mutex_that_a_writer_holds),
          TEST(the_child_finishes_a_frozen_write),
          TEST(an_earlier_child_handler_can_write_the_frozen_object),
          TEST(the_child_finishes_a_frozen_write_without_mremap),
          TEST(the_child_leaves_shared_memory_to_the_parent))
