/*
 * The protocol runs unchanged under a tool. Its accesses are hidden, and the tool is told instead
 * that a write happens before every later read of the same object. That holds whatever the order,
 * as it does with a mutex, because the tools cannot see fences.
 */
#include "lock/detectors.h"

#include "lock/general.h"

#ifdef ATOMRT_HAVE_VALGRIND
#include <valgrind/helgrind.h>
#include <valgrind/memcheck.h>

/* DRD shares Helgrind's happens-before requests, and its header would redefine their macros. */
enum { DRD_START_SUPPRESSION = VG_USERREQ_TOOL_BASE('D', 'R') + 2 };
#define FOR_VALGRIND(...) \
    if (atomrt_attached_detectors & VALGRIND) { \
        __VA_ARGS__; \
    }
#else
#define RUNNING_ON_VALGRIND 0
#define FOR_VALGRIND(...)
#endif

enum { VALGRIND = 1, THREAD_SANITIZER = 2 };

/* Null unless the program was built with ThreadSanitizer. */
#define FROM_TSAN(name) __asm__(name) __attribute__((weak, visibility("default")))
extern void tsan_acquire(void *address) FROM_TSAN("__tsan_acquire");
extern void tsan_release(void *address) FROM_TSAN("__tsan_release");
extern void tsan_begin_ignoring(const char *file, int line) FROM_TSAN("AnnotateIgnoreWritesBegin");
extern void tsan_end_ignoring(const char *file, int line) FROM_TSAN("AnnotateIgnoreWritesEnd");

unsigned atomrt_attached_detectors;

static void hide_from_valgrind(const void *memory, size_t size)
{
    (void)memory, (void)size;
    FOR_VALGRIND(VALGRIND_HG_DISABLE_CHECKING(memory, size);
                 VALGRIND_DO_CLIENT_REQUEST_STMT(DRD_START_SUPPRESSION, memory, size, 0, 0, 0))
}

void atomrt_find_detectors(void)
{
    bool has_tsan = tsan_acquire && tsan_release && tsan_begin_ignoring && tsan_end_ignoring;
    unsigned attached = (RUNNING_ON_VALGRIND ? VALGRIND : 0) | (has_tsan ? THREAD_SANITIZER : 0);
    if (!attached)
        return;
    atomrt_attached_detectors = attached;
    hide_from_valgrind(atomrt_slots, sizeof atomrt_slots);
}

void atomrt_begin_watching(size_t size, void *object, bool writes)
{
    if (atomrt_attached_detectors & THREAD_SANITIZER) {
        if (writes)
            tsan_release(object);
        /* It intercepts memcpy even in code that it did not instrument. */
        tsan_begin_ignoring(__FILE__, __LINE__);
    }
    /* A bad pointer is still the program's bug, so have it checked before going quiet. */
    FOR_VALGRIND((void)VALGRIND_CHECK_MEM_IS_ADDRESSABLE(object, size))
    hide_from_valgrind(object, size);
    FOR_VALGRIND(if (writes) ANNOTATE_HAPPENS_BEFORE(object); VALGRIND_DISABLE_ERROR_REPORTING)
}

void atomrt_mark_defined(void *bytes, size_t size)
{
    (void)bytes, (void)size;
    FOR_VALGRIND((void)VALGRIND_MAKE_MEM_DEFINED(bytes, size))
}

bool atomrt_end_watching(void *object, bool reads, bool outcome)
{
    /* Comparing padding leaves the outcome undefined in Memcheck's eyes. */
    atomrt_mark_defined(&outcome, sizeof outcome);
    FOR_VALGRIND(VALGRIND_ENABLE_ERROR_REPORTING; if (reads) ANNOTATE_HAPPENS_AFTER(object))
    if (atomrt_attached_detectors & THREAD_SANITIZER) {
        tsan_end_ignoring(__FILE__, __LINE__);
        if (reads)
            tsan_acquire(object);
    }
    return outcome;
}

static void watched_load(size_t size, void *object, void *result, int model)
{
    atomrt_begin_watching(size, object, false);
    atomrt_own_operations.load(size, object, result, model);
    atomrt_end_watching(object, true, true);
}

static void watched_store(size_t size, void *object, const void *desired, int model)
{
    atomrt_begin_watching(size, object, true);
    atomrt_own_operations.store(size, object, desired, model);
    atomrt_end_watching(object, false, true);
}

static void watched_exchange(size_t size, void *object, const void *desired, void *old, int model)
{
    atomrt_begin_watching(size, object, true);
    atomrt_own_operations.exchange(size, object, desired, old, model);
    atomrt_end_watching(object, true, true);
}

static int watched_compare_exchange(size_t size, void *object, void *expected, const void *desired,
                                    int success_model, int failure_model)
{
    atomrt_begin_watching(size, object, true);
    int written = atomrt_own_operations.compare_exchange(size, object, expected, desired,
                                                         success_model, failure_model);
    return atomrt_end_watching(object, true, written);
}

const struct table_operations *atomrt_leader_operations(void)
{
    static const struct table_operations wrappers = {watched_load, watched_store, watched_exchange,
                                                     watched_compare_exchange};
    return atomrt_attached_detectors ? &wrappers : &atomrt_own_operations;
}
