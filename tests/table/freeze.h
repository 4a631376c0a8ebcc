/* Freezes a writer half-way through an object, by making the object's second page fault. */
#ifndef TESTS_TABLE_FREEZE_H
#define TESTS_TABLE_FREEZE_H

#include "support/cases.h"

#include <errno.h>

enum { FROZEN_OLD = 1, FROZEN_NEW = 2, FROZEN_LARGEST = 2000 };

static struct {
    unsigned char *object;
    unsigned char *second_page;
    size_t size;
    unsigned char *value; /* where the writer keeps the new value, if not on its stack */
    bool stays_protected; /* until the writer is thawed, as under a write barrier */
    int is_stopped;
    int is_incremented;
    pthread_t writer;
} frozen;

static inline void lift_protection(int signal)
{
    (void)signal;
    protect(frozen.second_page, PAGE, READ_WRITE);
}

/* A flag and not a semaphore, so that the writer can be killed without holding a lock. */
static inline void stop_at_fault(int signal)
{
    if (!frozen.stays_protected)
        lift_protection(signal);
    SET(frozen.is_stopped, 1);
    while (GET(frozen.is_stopped))
        usleep(1000);
    lift_protection(signal);
}

static inline void await_stop(void)
{
    while (!GET(frozen.is_stopped))
        usleep(1000);
}

static inline void *store_and_fault(void *unused)
{
    unsigned char on_stack[FROZEN_LARGEST];
    unsigned char *value = frozen.value ? frozen.value : on_stack;
    memset(value, FROZEN_NEW, FROZEN_LARGEST);
    lib_store(frozen.size, frozen.object, value, SEQ_CST);
    return unused;
}

/* `pages` is two pages of memory, which the object will straddle. */
static inline void set_trap(unsigned char *pages, size_t size, void (*handler)(int signal))
{
    frozen.second_page = pages + page_size();
    frozen.object = frozen.second_page - size / 2;
    frozen.size = size;
    memset(frozen.object, FROZEN_OLD, size);
    handle_faults_with(handler);
    protect(frozen.second_page, PAGE, READ_ONLY);
}

/* The handler runs in the middle of this thread's own write, and must lift the protection. */
static inline void store_into_fault(unsigned char *pages, size_t size, void (*handler)(int signal))
{
    set_trap(pages, size, handler);
    store_and_fault(NULL);
}

/* Returns the object. */
static inline unsigned char *freeze_writer(unsigned char *pages, size_t size)
{
    SET(frozen.is_stopped, 0);
    set_trap(pages, size, stop_at_fault);
    frozen.writer = start_thread(store_and_fault, NULL);
    await_stop();
    handle_faults_with(NULL);
    return frozen.object;
}

static inline void lift_protection_and_increment(int signal)
{
    lift_protection(signal);
    increment_bytes(frozen.size, frozen.object);
}

static inline void require_store_and_increment(void)
{
    REQUIRE(is_whole(frozen.object, frozen.size) && *frozen.object == FROZEN_NEW + 1);
}

static inline unsigned char *two_pages(void)
{
    return guarded_pages(2 * page_size());
}

static inline void thaw_writer(void)
{
    SET(frozen.is_stopped, 0);
    join_thread(frozen.writer);
}

static inline void *increment_behind_writer(void *unused)
{
    errno = EDOM;
    increment_bytes(frozen.size, frozen.object);
    REQUIRE(errno == EDOM);
    SET(frozen.is_incremented, 1);
    return unused;
}

/* `run` calls increment_behind_writer, which must not return until the writer is thawed. */
static inline void require_wait_for_writer(void *(*run)(void *), unsigned microseconds)
{
    pthread_t waiter = start_thread(run, NULL);
    usleep(microseconds);
    REQUIRE(!GET(frozen.is_incremented));
    thaw_writer();
    join_thread(waiter);
    require_store_and_increment();
}

#endif
