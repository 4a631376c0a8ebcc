/* Code that runs under a thread's name without being that thread. */
#include "table/freeze.h"
#include "table/task.h"

#include <sys/syscall.h>

enum { SIZE = 100 };

/* The first handler asks what kind of task this is, and the second would meet a wrong answer. */
static int pass_own_writes(void *unused)
{
    (void)unused;
    for (int i = 0; i < 2; i++) {
        store_into_fault(two_pages(), SIZE, lift_protection_and_increment);
        require_store_and_increment();
    }
    return 0;
}

/* That is how a container's first process starts. It has its own memory, and keeps its rseq. */
static void handlers_do_not_wait_in_a_child_of_clone(void)
{
    needs_takeovers();
    require_success(start_task(pass_own_writes, 0));
}

// NOLINTBEGIN(bugprone-signal-handler): to stall is the point
static void stall(int signal)
{
    lift_protection(signal);
    SET(frozen.is_stopped, 1);
    usleep(50000);
}
// NOLINTEND(bugprone-signal-handler)

static void *increment_once_stalled(void *unused)
{
    await_stop();
    increment_bytes(SIZE, frozen.object);
    return unused;
}

/* The kernel does not abort this write, so it would go on after a takeover. */
static int store_and_stall(void *unused)
{
    store_into_fault(two_pages(), SIZE, stall);
    return unused != NULL;
}

static void stall_beside_a_thread(void (*run)(void))
{
    needs_restartable_table();
    pthread_t rival = start_thread(increment_once_stalled, NULL);
    run();
    join_thread(rival);
    require_store_and_increment();
}

static void stall_in_vfork_child(void)
{
    require_success(start_task(store_and_stall, CLONE_VM | CLONE_VFORK));
}

static void unprepared_a_vfork_child_loses_no_update(void)
{
    stall_beside_a_thread(stall_in_vfork_child);
}

static void stall_in_clone_vm_task(void)
{
    require_success(start_task(store_and_stall, CLONE_VM));
}

static void nor_does_a_clone_vm_task(void)
{
    stall_beside_a_thread(stall_in_clone_vm_task);
}

static void *thread_pointer(void)
{
#if defined(__x86_64__) || defined(__aarch64__)
    return __builtin_thread_pointer();
#else
    return NULL;
#endif
}

static void set_thread_pointer(void *pointer)
{
#if defined(__x86_64__)
    enum { SET_FS = 0x1002 };
    syscall(SYS_arch_prctl, SET_FS, pointer);
#elif defined(__aarch64__)
    __asm__ volatile("msr tpidr_el0, %0" : : "r"(pointer) : "memory");
#else
    (void)pointer;
#endif
}

static void *lent_pointer;

static void *lend_thread_pointer(void *unused)
{
    SET(lent_pointer, thread_pointer());
    while (pause())
        continue;
    return unused;
}

static void stall_with_borrowed_pointer(void)
{
    void *volatile own = thread_pointer();
    start_thread(lend_thread_pointer, NULL);
    while (!GET(lent_pointer))
        usleep(1000);
    set_thread_pointer(lent_pointer);
    store_and_stall(NULL);
    set_thread_pointer(own);
}

static void nor_a_thread_that_has_borrowed_a_thread_pointer(void)
{
    stall_beside_a_thread(stall_with_borrowed_pointer);
}

static int task_has_finished;

static int increment_in_task(void *unused)
{
    increment_once_stalled(unused);
    SET(task_has_finished, 1);
    return 0;
}

// NOLINTBEGIN(bugprone-signal-handler): as above
static void stall_and_expect_no_help(int signal)
{
    stall(signal);
    REQUIRE(!GET(task_has_finished));
}
// NOLINTEND(bugprone-signal-handler)

/* It finds its own name in the slot, as a handler would, but its parent may be running. */
static void a_clone_vm_task_does_not_take_its_parents_slot(void)
{
    needs_restartable_table();
    pid_t task = start_task(increment_in_task, CLONE_VM);
    store_into_fault(two_pages(), SIZE, stall_and_expect_no_help);
    require_success(task);
    require_store_and_increment();
}

RUN_CASES(TEST(handlers_do_not_wait_in_a_child_of_clone),
          TEST(unprepared_a_vfork_child_loses_no_update), TEST(nor_does_a_clone_vm_task),
          TEST(nor_a_thread_that_has_borrowed_a_thread_pointer),
          TEST(a_clone_vm_task_does_not_take_its_parents_slot))
