/* The shared table's four operations, for any size. */
#include "table/shared/shared.h"

#include "table/shared/slot.h"
#include "table/slots/pinned.h"

#include <string.h>

static HOT void shared_load(size_t size, void *object, void *result, int model)
{
    const struct shared_slot *slot = shared_slot_of(object);
    struct stamp stamp = read_stamp(slot, model);
    if (is_at_rest(stamp, object)) {
        memcpy(result, object, size);
        if (LIKELY(stamp_holds(slot, stamp)))
            return;
    }
    atomrt_shared_load_contended(size, object, result);
}

INLINE int write_shared(size_t size, void *object, const void *desired, void *other, enum kind kind)
{
    struct shared_slot *slot = shared_slot_of(object);
    struct slot *journal = slot_of(object);
    lock_shared(slot, journal);
    bool writes = kind != KIND_COMPARE || memcmp(object, other, size) == 0;
    if (writes) {
        begin_shared_write(slot);
        if (shares_buffer(desired, other, kind))
            atomrt_operate_pinned(size, object, desired, other, kind);
        else
            write_unstaged(journal, size, object, desired, kind == KIND_EXCHANGE ? other : NULL);
        end_shared_write(slot);
    } else {
        memcpy(other, object, size);
    }
    unlock_shared(slot, journal);
    return writes;
}

DEFINE_WRITES(shared, , write_shared(size, object, desired, other, kind))

const struct table_operations atomrt_shared_operations = {shared_load, shared_store,
                                                          shared_exchange, shared_compare_exchange};
