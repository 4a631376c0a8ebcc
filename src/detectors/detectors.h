/*
 * Telling the sanitizers and Valgrind's tools what an operation means. They see through GCC's mutex
 * and memcpy, but would miss our instructions, or take a seqlock or a widened access for a
 * bug.
 */
#ifndef ATOMRT_DETECTORS_DETECTORS_H
#define ATOMRT_DETECTORS_DETECTORS_H

#include "arch/cpu.h"
#include "base/calls.h"

/* Valgrind runs only ELF programs, and the sanitizers are found by ELF's weak symbols. */
#if SYSTEM_IS_HOSTED && defined(__ELF__)

extern HIDDEN unsigned atomrt_attached_detectors;

/* For each width, the bits of a misaligned address; all ones once a tool is attached. */
extern HIDDEN uintptr_t atomrt_detour_bits[5];

INLINE bool detector_is_attached(void)
{
    return UNLIKELY(atomrt_attached_detectors);
}

/* Of the widths up to 8 bytes, those that compilers do not inline. */
enum {
    CALLED_WIDTHS = (__GCC_ATOMIC_CHAR_LOCK_FREE != 2) * 1 |
                    (__GCC_ATOMIC_SHORT_LOCK_FREE != 2) * 2 |
                    (__GCC_ATOMIC_INT_LOCK_FREE != 2) * 4 | (__GCC_ATOMIC_LLONG_LOCK_FREE != 2) * 8
};

/* One test for both, so that the tools cost the shortest calls no branch of their own. */
INLINE bool is_aligned_without_detector(size_t width, const void *object)
{
    /*
     * On a 32-bit CPU, finding any variable costs more than such a call. There is no
     * ThreadSanitizer, and the other tools see the same instructions as in inline code.
     */
    if (sizeof(void *) == 4 && width <= 8 && !(width & CALLED_WIDTHS))
        return LIKELY(is_aligned(object, width));
    if (UNLIKELY((uintptr_t)object & atomrt_detour_bits[__builtin_ctz((unsigned)width)]))
        return false;
    if (!is_aligned(object, width))
        __builtin_unreachable();
    return true;
}

HIDDEN void atomrt_find_detectors(void);

/*
 * A preloaded sanitizer's constructor runs after other libraries'. Only for our own constructor: a
 * first call may come from a runtime that is in the middle of starting.
 */
HIDDEN void atomrt_start_sanitizers(void);

/* The process's table, behind wrappers if a tool is attached. */
HIDDEN const struct table_operations *atomrt_annotate_table(const struct table_operations *table);

/* Helgrind and DRD no longer check these bytes. */
HIDDEN void atomrt_hide_races(const void *memory, size_t size);

#else

#define detector_is_attached() false
#define is_aligned_without_detector(width, object) LIKELY(is_aligned(object, width))
#define atomrt_find_detectors() (void)0
#define atomrt_start_sanitizers() (void)0
#define atomrt_annotate_table(table) (table)
#define atomrt_hide_races(memory, size) (void)0

#endif

/* Each makes the call that it is given, and tells the tools. */
HIDDEN COLD void atomrt_annotated_load(load_function *load, bool is_on_bus, size_t size,
                                       void *object, void *result, int model);
HIDDEN COLD void atomrt_annotated_store(store_function *store, bool is_on_bus, size_t size,
                                        void *object, const void *desired, int model);
HIDDEN COLD void atomrt_annotated_exchange(exchange_function *exchange, bool is_on_bus, size_t size,
                                           void *object, const void *desired, void *old, int model);
HIDDEN COLD int atomrt_annotated_compare_exchange(compare_exchange_function *compare_exchange,
                                                  bool is_on_bus, size_t size, void *object,
                                                  void *expected, const void *desired,
                                                  int success_model, int failure_model);

/* Memcheck takes all that a failed instruction saw for undefined, if it compared any padding. */
HIDDEN COLD void atomrt_mark_defined(void *bytes, size_t size);

/* Valgrind reports nothing that this thread does between the two. They nest. */
HIDDEN void atomrt_mute_valgrind(void);
HIDDEN void atomrt_unmute_valgrind(void);

#endif
