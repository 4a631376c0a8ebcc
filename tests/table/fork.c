/*
 * Linked statically against libatomic.a, so that a handler can be registered before the library's.
 */
#include "freeze.h"
#include "sandbox.h"

#include "atomrt/atomrt.h"

#include <signal.h>
#include <sys/mman.h>

static const size_t sizes[] = {24, 256, 257, 4000};
static _Alignas(PAGE) unsigned char objects[COUNT(sizes)][PAGE + 64];
static int finished;
static pthread_mutex_t other_library = PTHREAD_MUTEX_INITIALIZER;
static bool handlers_use_atomics;
static bool handlers_lock;
static void (*while_forking)(void);
static void (*early_in_child)(void);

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
    if (while_forking)
        while_forking();
}

static void after_fork(void)
{
    if (handlers_use_atomics)
        use_every_object();
    if (handlers_lock)
        pthread_mutex_unlock(&other_library);
}

static void in_child(void)
{
    if (early_in_child)
        early_in_child();
}

/* Registered first, so these prepare after the library has, and run in the child before it does. */
static void register_early(void)
{
    pthread_atfork(before_fork, after_fork, after_fork);
    pthread_atfork(NULL, NULL, in_child);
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

static void run_in_child(void (*run)(void))
{
    pid_t child = fork();
    if (child == 0) {
        run();
        _exit(0);
    }
    require_success(child);
}

/* One size that is staged and one that is not. */
static void fork_beside_frozen_writer(unsigned char *(*map)(void), void (*run)(void))
{
    for (size_t size = 100; size <= FROZEN_LARGEST; size *= 20) {
        freeze_writer(map(), size);
        run_in_child(run);
        thaw_writer();
        REQUIRE(is_whole(frozen.object, size) && *frozen.object == FROZEN_NEW);
    }
}

static unsigned char *map_two_pages(int flags, int file)
{
    void *pages = mmap(NULL, 2 * page_size(), PROT_READ | PROT_WRITE, flags, file, 0);
    REQUIRE(pages != MAP_FAILED);
    return pages;
}

static unsigned char *shared_pages(void)
{
    return map_two_pages(MAP_SHARED | MAP_ANONYMOUS, -1);
}

static unsigned char *private_pages_of_a_file(void)
{
    int file = memory_file(2 * page_size());
    return map_two_pages(MAP_PRIVATE, file);
}

static void do_nothing(void)
{
}

static void increment_frozen_object(void)
{
    increment_bytes(frozen.size, frozen.object);
}

/* A staged write is undone, and any other finished. */
static unsigned char mended_value(void)
{
    return frozen.size <= 256 && !table_is_restartable() ? FROZEN_OLD : FROZEN_NEW;
}

static void require_frozen_object(int value)
{
    REQUIRE(is_whole(frozen.object, frozen.size) && *frozen.object == value);
}

static void look_then_increment(void)
{
    /* Without /proc, that is left to the first operation. */
    if (!SYSTEM_IS_LINUX)
        lib_load(frozen.size, frozen.object, (unsigned char[FROZEN_LARGEST]){0}, SEQ_CST);
    require_frozen_object(mended_value());
    increment_frozen_object();
}

static void require_one_increment(void)
{
    require_frozen_object(mended_value() + 1);
}

static void the_child_mends_a_frozen_write(void)
{
    fork_beside_frozen_writer(two_pages, look_then_increment);
    fork_beside_frozen_writer(private_pages_of_a_file, look_then_increment);
}

static void an_earlier_child_handler_can_write_the_frozen_object(void)
{
    early_in_child = increment_frozen_object;
    fork_beside_frozen_writer(two_pages, require_one_increment);
}

static void increment_then_look(void)
{
    increment_frozen_object();
    require_one_increment();
}

static void reuse_then_increment(void)
{
    enum { REUSED = 7 };
    memset(frozen.object, REUSED, frozen.size);
    increment_frozen_object();
    require_frozen_object(REUSED + 1);
}

static void lose_proc(void)
{
    if (SYSTEM_IS_LINUX)
        refuse_system_call(SYS_openat);
}

static void without_proc_the_first_operation_mends_it_unless_it_was_reused(void)
{
    lose_proc();
    fork_beside_frozen_writer(two_pages, increment_then_look);
    fork_beside_frozen_writer(two_pages, reuse_then_increment);
}

static void the_child_leaves_shared_memory_to_the_parent(void)
{
    for (size_t size = 100; size <= FROZEN_LARGEST; size *= 20) {
        unsigned char before[FROZEN_LARGEST];
        unsigned char *object = freeze_writer(shared_pages(), size);
        /* How far the writer got depends on memcpy, so make sure that mending would show. */
        object[0] = FROZEN_OLD + FROZEN_NEW;
        memcpy(before, object, size);
        run_in_child(do_nothing);
        REQUIRE(memcmp(before, object, size) == 0);
        thaw_writer();
    }
}

static void without_proc_too_the_child_leaves_shared_memory_alone(void)
{
    lose_proc();
    the_child_leaves_shared_memory_to_the_parent();
}

static void the_child_survives_a_write_barrier(void)
{
    frozen.stays_protected = true;
    fork_beside_frozen_writer(two_pages, do_nothing);
}

static unsigned char *pages_kept_from_children(void)
{
    unsigned char *pages = two_pages();
#if defined(MADV_DONTFORK)
    REQUIRE(madvise(pages, 2 * page_size(), MADV_DONTFORK) == 0);
#elif defined(MAP_INHERIT_NONE)
    REQUIRE(minherit(pages, 2 * page_size(), MAP_INHERIT_NONE) == 0);
#elif defined(INHERIT_NONE)
    REQUIRE(minherit(pages, 2 * page_size(), INHERIT_NONE) == 0);
#else
    skip("this system cannot keep pages from a child");
#endif
    return pages;
}

static void the_child_survives_without_the_object_or_the_value(void)
{
    fork_beside_frozen_writer(pages_kept_from_children, do_nothing);
    frozen.value = pages_kept_from_children();
    fork_beside_frozen_writer(two_pages, do_nothing);
}

static void start_a_writer(void)
{
    freeze_writer(two_pages(), 100);
    /* As above: this shows whether anyone takes the write for an orphan. */
    frozen.object[0] = FROZEN_OLD + FROZEN_NEW;
}

static void require_writer_undisturbed(void)
{
    REQUIRE(frozen.object[0] == FROZEN_OLD + FROZEN_NEW);
    thaw_writer();
}

static void a_thread_started_by_an_earlier_child_handler_keeps_its_slot(void)
{
    early_in_child = start_a_writer;
    run_in_child(require_writer_undisturbed);
}

static void *store_without_sleeping(void *unused)
{
    enum { STORES = 50 };
    long before = sleeps_so_far();
    for (int i = 0; i < STORES; i++)
        increment_bytes(sizes[0], objects[0]);
    /* A page fault may sleep. */
    REQUIRE(sleeps_so_far() - before < STORES / 2);
    return unused;
}

static void let_another_thread_store(void)
{
    join_thread(start_thread(store_without_sleeping, NULL));
}

static void writers_do_not_wait_for_a_fork(void)
{
    while_forking = let_another_thread_store;
    run_in_child(do_nothing);
    REQUIRE(objects[0][0] > 0);
}

#if SYSTEM_IS_LINUX
#include "task.h"

static pid_t task;
static int task_has_finished;

static int increment_in_task(void *unused)
{
    (void)unused;
    increment_frozen_object();
    SET(task_has_finished, 1);
    return 0;
}

static void let_a_task_increment(void)
{
    task = start_task(increment_in_task, CLONE_VM);
    usleep(200000);
}

/* Such a task has a process number of its own, like a child, but shares the table. */
static void a_clone_vm_task_does_not_take_itself_for_the_child(void)
{
    /* So that the task cannot finish the write for it. */
    frozen.stays_protected = true;
    freeze_writer(two_pages(), 100);
    while_forking = let_a_task_increment;
    run_in_child(do_nothing);
    REQUIRE(!GET(task_has_finished));
    thaw_writer();
    require_success(task);
    require_frozen_object(FROZEN_NEW + 1);
}
#define OF_THIS_SYSTEM TEST(a_clone_vm_task_does_not_take_itself_for_the_child)
#else
#define OF_THIS_SYSTEM
#endif

RUN_CASES(TEST(the_child_can_use_objects_that_were_being_written),
          TEST(other_handlers_may_use_atomics),
          TEST(another_handler_may_need_a_mutex_that_a_writer_holds),
          TEST(the_child_mends_a_frozen_write),
          TEST(an_earlier_child_handler_can_write_the_frozen_object),
          TEST(without_proc_the_first_operation_mends_it_unless_it_was_reused),
          TEST(the_child_leaves_shared_memory_to_the_parent),
          TEST(without_proc_too_the_child_leaves_shared_memory_alone),
          TEST(the_child_survives_a_write_barrier),
          TEST(the_child_survives_without_the_object_or_the_value),
          TEST(a_thread_started_by_an_earlier_child_handler_keeps_its_slot),
          TEST(writers_do_not_wait_for_a_fork), OF_THIS_SYSTEM)
