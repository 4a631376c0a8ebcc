/*
 * How a forked child touches memory that the program has not asked it to. Both functions are safe
 * in a signal handler and leave errno alone.
 */
#ifndef ATOMRT_OS_MEMORY_H
#define ATOMRT_OS_MEMORY_H

#include "base/base.h"

/* PRIVATE only if all of it is mapped, and for this process alone. */
enum sharing { SHARING_UNKNOWN, SHARING_PRIVATE, SHARING_OTHER };
HIDDEN enum sharing atomrt_sharing_of(const void *memory, size_t size);

/* Copies at most SMALLEST_PAGE bytes. False, without a fault, if some cannot be read or written. */
HIDDEN bool atomrt_copy_piece(void *to, const void *from, size_t size);

#endif
