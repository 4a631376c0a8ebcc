/* The device library's lock table. */
#include "port.h"

enum { LOCK_COUNT = 1 << 14 };

// NOLINTNEXTLINE(misc-use-internal-linkage): the released PTX has it visible
HIDDEN uint32_t atomrt_nvptx_locks[LOCK_COUNT];

NOINLINE uint32_t *atomrt_nvptx_lock_of(const void *object)
{
    return atomrt_is_private_(object) ? NULL
                                      : atomrt_lock_of_(atomrt_nvptx_locks, LOCK_COUNT, object);
}
