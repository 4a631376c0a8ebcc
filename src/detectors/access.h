/* One operation, as each family of tools is told of it. */
#ifndef ATOMRT_DETECTORS_ACCESS_H
#define ATOMRT_DETECTORS_ACCESS_H

#include "base/base.h"

struct access {
    size_t size;
    void *object;        /* null if it is behind a bus, where no tool can look */
    const void *desired; /* null in a load */
    void *old;           /* null in a store; holds the expected value in a comparison */
    bool compares;
};

/*
 * After a write has begun its object may be freed at any moment, so an `end` may use only the
 * address of an object that was written.
 */
HIDDEN bool atomrt_find_sanitizers(void);
HIDDEN void atomrt_sanitizers_begin(const struct access *access);
HIDDEN void atomrt_sanitizers_end(const struct access *access, bool was_written);

HIDDEN bool atomrt_find_valgrind(void);
HIDDEN void atomrt_valgrind_begin(const struct access *access);
HIDDEN void atomrt_valgrind_end(const struct access *access);

#endif
