/* The portable table's slow path: a write of any size, contended or not. It is always seq_cst. */
#include "table/portable/portable.h"

#include "table/slots/fork.h"
#include "table/slots/pinned.h"

COLD void atomrt_take_slot(struct slot *slot)
{
    struct waiter waiter = {.raises_standoff = true};
    atomrt_recover_if_forked();
    /* Both looks at the owner are relaxed: taking the slot confirms them. */
    if (word_load(&slot->owner, ORDER_RELAXED) == OWNER_UNUSED) {
        atomrt_enrol_for_fork(slot);
        if (try_to_own(slot, OWNER_UNUSED, 0))
            return;
    }
    do {
        if (atomrt_back_off(slot, &waiter))
            atomrt_sleep_on(slot, &waiter);
    } while (word_load(&slot->owner, ORDER_RELAXED) != OWNER_FREE ||
             !try_to_own(slot, OWNER_FREE, 0));
    end_wait(slot, &waiter);
}

int atomrt_attend_and_return(struct slot *slot, int result)
{
    atomrt_attend_to_waiters(slot);
    return result;
}

int atomrt_portable_write(size_t size, void *object, const void *desired, void *other,
                          enum kind kind, bool is_owner)
{
    struct slot *slot = slot_of(object);
    if (UNLIKELY(!is_owner))
        atomrt_take_slot(slot);
    return release_and_return(slot, ORDER_SEQ_CST,
                              atomrt_operate_pinned(size, object, desired, other, kind));
}
