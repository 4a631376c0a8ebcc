/*
 * Makes each uncontended call between two markers, for counting.py to follow in an instruction
 * trace. With an argument it describes the calls instead. -DPEER leaves out what GCC's library
 * lacks.
 */
#include "support/abi.h"

#include <pthread.h>
#include <stdio.h>
#include <string.h>
#include <sys/auxv.h>

enum { STRUCT_SIZE = 24 };

/* Sets of orders. */
enum {
    NO_CHOICE = 1 << SEQ_CST,
    FOR_LOADS = 1 << RELAXED | 1 << CONSUME | 1 << ACQUIRE | 1 << SEQ_CST,
    FOR_STORES = 1 << RELAXED | 1 << RELEASE | 1 << SEQ_CST,
    FOR_UPDATES = FOR_LOADS | FOR_STORES | 1 << ACQ_REL
};

static _Alignas(64) unsigned char object[STRUCT_SIZE], desired[STRUCT_SIZE], other[STRUCT_SIZE];
static bool describing;

/* The bodies differ, so that the compiler cannot merge the two. */
static __attribute__((noinline)) void trace_begin(void)
{
    __asm__ volatile("" ::: "memory");
}

static __attribute__((noinline)) void trace_end(void)
{
    __asm__ volatile("nop" ::: "memory");
}

/* Every value is zero, but for a comparison that is to fail. */
static __attribute__((noinline)) void set_up(const char *name, size_t size, int order,
                                             bool mismatches)
{
    if (describing)
        printf("%s %zu %d %d\n", name, size, order, mismatches);
    __builtin_memset(object, 0, sizeof object);
    __builtin_memset(other, 0, sizeof other);
    other[size - 1] = mismatches;
}

/* With LSE128, GCC 16's and_fetch crashes and its or_fetch returns a wrong value. */
static bool is_broken(const char *operation, size_t size)
{
#if defined(PEER) && defined(__aarch64__)
    return size == 16 && (getauxval(AT_HWCAP2) >> 47 & 1) &&
           (strcmp(operation, "and") == 0 || strcmp(operation, "or") == 0);
#else
    (void)operation, (void)size;
    return false;
#endif
}

/* The call may use `order`. */
#define TRACE(name, size, orders, mismatches, call) \
    for (int order = RELAXED; order <= SEQ_CST; order++) \
        if ((orders) >> order & 1) { \
            set_up(name, size, order, mismatches); \
            trace_begin(); \
            call; \
            trace_end(); \
        }

#define ORDERS order, order == RELEASE ? RELAXED : order == ACQ_REL ? ACQUIRE : order

#define UPDATE(N, name) TRACE(#name, N, FOR_UPDATES, false, lib_##name##_##N(object, 0, order))
#define FETCH(N, op) UPDATE(N, fetch_##op)
#define BOTH(N, op) \
    UPDATE(N, fetch_##op) if (!is_broken(#op, N)) \
    { \
        UPDATE(N, op##_fetch) \
    }
#define SIZED(N) \
    TRACE("load", N, FOR_LOADS, false, lib_load_##N(object, order)) \
    TRACE("store", N, FOR_STORES, false, lib_store_##N(object, 0, order)) \
    for (int fails = 0; fails <= 1; fails++) \
        TRACE("cas", N, FOR_UPDATES, fails, lib_cas_##N(object, other, 0, ORDERS)) \
    UPDATE(N, exchange) ARITHMETIC(BOTH, N)

#define SYNC(N, name, fails, ...) \
    TRACE("sync_" #name, N, NO_CHOICE, fails, sync_##name##_##N(__VA_ARGS__))
#define SYNC_FETCH(N, op) SYNC(N, fetch_##op, false, object, 0)
#define SYNC_BOTH(N, op) SYNC_FETCH(N, op) SYNC(N, op##_fetch, false, object, 0)
#ifdef PEER
#define OURS_ALONE(N)
#else
#define OURS_ALONE(N) \
    for (int fails = 0; fails <= 1; fails++) { \
        SYNC(N, bool_cas, fails, object, fails, 0) \
        SYNC(N, val_cas, fails, object, fails, 0) \
    } \
    SYNC(N, release, false, object) \
    SYNC(N, exchange, false, object, 0) \
    ARITHMETIC(SYNC_BOTH, N) EXTREMA(SYNC_FETCH, N) EXTREMA(FETCH, N)
#endif

#define DEFINE(N) \
    static void trace_width_##N(void) \
    { \
        SIZED(N) OURS_ALONE(N) \
    }
WIDTHS(DEFINE)

static void trace_generic_calls(size_t size)
{
    TRACE("generic_load", size, FOR_LOADS, false, lib_load(size, object, other, order))
    TRACE("generic_store", size, FOR_STORES, false, lib_store(size, object, desired, order))
    TRACE("generic_exchange", size, FOR_UPDATES, false,
          lib_exchange(size, object, desired, other, order))
    for (int fails = 0; fails <= 1; fails++)
        TRACE("generic_cas", size, FOR_UPDATES, fails,
              lib_cas(size, object, other, desired, ORDERS))
}

/* Compilers pass the object, null, or the negated alignment. */
static void trace_is_lock_free(size_t size)
{
    const void *const objects[] = {object, NULL, (void *)-size};
    for (size_t i = 0; i < COUNT(objects); i++)
        TRACE("is_lock_free", size, NO_CHOICE, false, lib_is_lock_free(size, objects[i]))
}

/* Not to be counted: joining the table, detection, and the slot's first use. */
static void *warm_up(void *unused)
{
    lib_store(STRUCT_SIZE, object, desired, SEQ_CST);
    /* GCC's library binds its own calls lazily. */
    lib_load(sizeof(widest), object, other, SEQ_CST);
    lib_store(sizeof(widest), object, desired, SEQ_CST);
    lib_exchange(sizeof(widest), object, desired, other, SEQ_CST);
    lib_cas(sizeof(widest), object, other, desired, SEQ_CST, SEQ_CST);
    return unused;
}

int main(int argc, char **argv)
{
    (void)argv;
    describing = argc > 1;
    /* On a thread, since glibc's mutex skips its atomic instructions until there has been one. */
    pthread_t thread;
    if (pthread_create(&thread, NULL, warm_up, NULL) != 0 || pthread_join(thread, NULL) != 0)
        return 1;
#define CALL(N) trace_width_##N();
    WIDTHS(CALL)
    trace_generic_calls(sizeof(widest));
    trace_generic_calls(STRUCT_SIZE);
    for (size_t size = 1; size <= sizeof(widest); size *= 2)
        trace_is_lock_free(size);
    return 0;
}
