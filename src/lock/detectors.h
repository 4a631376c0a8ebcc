/*
 * Telling ThreadSanitizer, Helgrind, DRD and Memcheck what an operation means. They understand
 * GCC's mutexes, but would take a sequence lock or a widened access for a bug.
 */
#ifndef ATOMRT_LOCK_DETECTORS_H
#define ATOMRT_LOCK_DETECTORS_H

#include "lock/table.h"

#if __STDC_HOSTED__

extern HIDDEN unsigned atomrt_attached_detectors;
#define ATTACHED_DETECTORS atomrt_attached_detectors

HIDDEN void atomrt_find_detectors(void);

/* This copy's operations, or wrappers around them if a tool is attached. */
HIDDEN const struct table_operations *atomrt_leader_operations(void);

HIDDEN COLD void atomrt_begin_watching(size_t size, void *object, bool writes);
HIDDEN COLD bool atomrt_end_watching(void *object, bool reads, bool outcome);
HIDDEN COLD void atomrt_mark_defined(void *bytes, size_t size);

INLINE bool detector_is_attached(void)
{
    return UNLIKELY(atomrt_attached_detectors);
}

/*
 * Brackets an operation. detector_end takes what detector_begin returned, and passes `outcome` on.
 */
INLINE bool detector_begin(size_t size, void *object, bool writes)
{
    if (!detector_is_attached())
        return false;
    atomrt_begin_watching(size, object, writes);
    return true;
}

INLINE bool detector_end(bool watched, void *object, bool reads, bool outcome)
{
    return UNLIKELY(watched) ? atomrt_end_watching(object, reads, outcome) : outcome;
}

/* Memcheck takes all that a failed instruction saw for undefined, if it compared any padding. */
INLINE void detector_trust(bool watched, void *bytes, size_t size)
{
    if (UNLIKELY(watched))
        atomrt_mark_defined(bytes, size);
}

#else

#define ATTACHED_DETECTORS 0
#define detector_is_attached() false
#define detector_trust(watched, bytes, size) (void)0
#define detector_begin(size, object, writes) false
#define detector_end(watched, object, reads, outcome) ((void)(watched), (outcome))

#endif

#endif
