/* AddressSanitizer, MemorySanitizer and ThreadSanitizer, for a library that none instruments. */
#include "detectors/access.h"

#include "base/bytes.h"
#include "detectors/detectors.h"

/* Null unless the program was built with that sanitizer. */
#define IMPORT(name) __asm__(name) __attribute__((weak, visibility("default")))

extern void asan_start(void) IMPORT("__asan_init");
extern void tsan_start(void) IMPORT("__tsan_init");

extern const char *asan_first_bad_byte(const void *memory, size_t size)
    IMPORT("__asan_region_is_poisoned");
/* These two stop the program or carry on, as halt_on_error says. */
extern void asan_read(const void *memory, size_t size) IMPORT("__asan_loadN_noabort");
extern void asan_write(const void *memory, size_t size) IMPORT("__asan_storeN_noabort");

extern void msan_mark_initialised(void *memory, size_t size) IMPORT("__msan_unpoison");
extern void msan_begin_ignoring(void) IMPORT("__msan_scoped_disable_interceptor_checks");
extern void msan_end_ignoring(void) IMPORT("__msan_scoped_enable_interceptor_checks");

extern void tsan_acquire(void *address) IMPORT("__tsan_acquire");
extern void tsan_release(void *address) IMPORT("__tsan_release");
extern void tsan_read(const void *memory, size_t size) IMPORT("__tsan_read_range");
extern void tsan_write(void *memory, size_t size) IMPORT("__tsan_write_range");
extern void tsan_begin_ignoring(const char *file, int line) IMPORT("AnnotateIgnoreWritesBegin");
extern void tsan_end_ignoring(const char *file, int line) IMPORT("AnnotateIgnoreWritesEnd");

#define EACH_TSAN_WIDTH(X) X(8, 64) X(4, 32) X(2, 16) X(1, 8)
#define IMPORT_ATOMICS(N, bits) \
    extern uint##N tsan_load_##N(void *object, int order) IMPORT("__tsan_atomic" #bits "_load"); \
    extern uint##N tsan_or_##N(void *object, uint##N operand, int order) \
        IMPORT("__tsan_atomic" #bits "_fetch_or");
EACH_TSAN_WIDTH(IMPORT_ATOMICS)

static bool has_asan(void)
{
    return asan_first_bad_byte && asan_read && asan_write;
}

static bool finds_msan(void)
{
    return msan_mark_initialised && msan_begin_ignoring && msan_end_ignoring;
}

/* A program may define the annotations itself, and other runtimes imitate parts of the rest. */
static COLD bool finds_tsan(void)
{
#define AND_ATOMICS(N, bits) &&tsan_load_##N &&tsan_or_##N
    return tsan_acquire && tsan_release && tsan_read && tsan_write && tsan_begin_ignoring &&
           tsan_end_ignoring EACH_TSAN_WIDTH(AND_ATOMICS);
}

/* These two are only for 64-bit CPUs, so the others' loaders need not look for their names. */
#define has_msan() (sizeof(void *) == 8 && finds_msan())
#define has_tsan() (sizeof(void *) == 8 && finds_tsan())

bool atomrt_find_sanitizers(void)
{
    return has_asan() || has_msan() || has_tsan();
}

void atomrt_start_sanitizers(void)
{
    if (has_asan() && asan_start)
        asan_start();
    if (has_tsan() && tsan_start)
        tsan_start();
}

/*
 * Where compilers do not inline a width, a sanitizer's runtime calls us for its own words, which
 * lie in poisoned memory. GCC instruments a program's own calls of these widths.
 */
static bool may_be_the_runtimes(const struct access *access)
{
    size_t size = access->size;
    return (size & (size - 1)) == 0 && (size & CALLED_WIDTHS) && is_aligned(access->object, size);
}

/* A report names the kind of bug by its first address, so start it at the first bad one. */
static void check_address(const char *memory, size_t size, bool writes)
{
    const char *bad = memory ? asan_first_bad_byte(memory, size) : NULL;
    if (bad)
        (writes ? asan_write : asan_read)(bad, size - (size_t)(bad - memory));
}

/*
 * ThreadSanitizer records an atomic access, which races only with plain ones, just when it performs
 * one itself. So it is given some that change nothing: few, since each may evict an older record.
 */
static void record_atomic_access(const struct access *access, bool writes)
{
    unsigned char *piece = access->object;
    for (size_t left = access->size, width; left > 0; piece += width, left -= width) {
        for (width = 8; width > left || !is_aligned(piece, width);)
            width /= 2;
#define TOUCH(N, bits) \
    if (width == (N)) \
        writes ? tsan_or_##N(piece, 0, __ATOMIC_RELAXED) : tsan_load_##N(piece, __ATOMIC_RELAXED);
        EACH_TSAN_WIDTH(TOUCH)
    }
}

/* All of this precedes the release, because whoever sees the write may reuse or read any of it. */
static void begin_for_tsan(const struct access *access)
{
    if (access->desired)
        tsan_read(access->desired, access->size);
    if (access->compares)
        tsan_read(access->old, access->size);
    else if (access->old)
        tsan_write(access->old, access->size);

    if (access->object && access->desired) {
        bool will_fail = false;
        if (access->old) {
            /* Now as well as afterwards, when the object and its history may be gone. */
            tsan_acquire(access->object);
            /* A comparison that fails only reads. The guess is wrong only beside another write. */
            will_fail = access->compares && !same_bytes(access->object, access->old, access->size);
        }
        record_atomic_access(access, !will_fail);
        tsan_release(access->object);
    }
    /* It intercepts memcpy even in code that it did not instrument. */
    tsan_begin_ignoring(__FILE__, __LINE__);
}

static void end_for_tsan(const struct access *access, bool was_written)
{
    tsan_end_ignoring(__FILE__, __LINE__);
    if (access->object && access->old)
        tsan_acquire(access->object);
    if (access->object && !access->desired)
        record_atomic_access(access, false);
    if (access->compares && !was_written)
        tsan_write(access->old, access->size);
}

/* MemorySanitizer's rule for the atomics that it sees is that their values count as initialised. */
COLD void atomrt_sanitizers_begin(const struct access *access)
{
    if (may_be_the_runtimes(access))
        return;
    if (has_asan()) {
        check_address(access->object, access->size, access->desired != NULL);
        check_address(access->desired, access->size, false);
        check_address(access->old, access->size, true);
    }
    if (has_msan()) {
        if (access->object && access->desired)
            msan_mark_initialised(access->object, access->size);
        /* memcmp would object to padding. */
        msan_begin_ignoring();
    }
    if (has_tsan())
        begin_for_tsan(access);
}

COLD void atomrt_sanitizers_end(const struct access *access, bool was_written)
{
    if (may_be_the_runtimes(access))
        return;
    if (has_msan()) {
        msan_end_ignoring();
        if (access->old && !(access->compares && was_written))
            msan_mark_initialised(access->old, access->size);
    }
    if (has_tsan())
        end_for_tsan(access, was_written);
}
