struct totals {
    long count, sum, squares;
};

#define DEVICE
#include "record.h"

// NOLINTNEXTLINE(misc-use-internal-linkage): the host finds a kernel by name
__attribute__((nvptx_kernel)) void record_one(struct totals *shared)
{
    record(shared, __atomic_is_lock_free(16, shared));
}
