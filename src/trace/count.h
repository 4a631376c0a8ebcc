/*
 * The tracing library is a libatomic.so.1 that `atomrt trace` puts in the real one's place. It is
 * the same runtime behind wrappers, so the real one has nothing of this.
 */
#ifndef ATOMRT_TRACE_COUNT_H
#define ATOMRT_TRACE_COUNT_H

#include "base/base.h"

/* Counts one call. It takes no lock and leaves errno alone. A question's `object` is null. */
HIDDEN void atomrt_count_call(const char *function, size_t size, const void *object,
                              const void *caller);

#endif
