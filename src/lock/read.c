/* A load that met a writer. */
#include "lock/general.h"
#include "lock/kernel.h"

#include <string.h>

/* Where to read the object while the sequence is odd, or null if the reader must wait. */
static const void *source_during_write(const struct slot *slot, size_t size, const void *object)
{
    /* Relaxed: the stamp is checked afterwards, and covers these. */
    const void *target = word_load(&slot->object, ORDER_RELAXED);
    bool same_size = word_load(&slot->size, ORDER_RELAXED) == size;
    if (target == object)
        return same_size && size <= STAGE_SIZE ? slot->stage : NULL;
    bool may_be_mapped_twice =
        same_size && ((uintptr_t)target ^ (uintptr_t)object) % SMALLEST_PAGE == 0;
    return may_be_mapped_twice ? NULL : object;
}

/*
 * The slot is owned but no write shows. Under total store order the owner does not fence, so it may
 * have finished and moved on with all its stores still buffered, and the old value would then break
 * seq_cst. That cannot be so if the owner is this very thread, or has just been made to fence.
 */
static bool write_has_not_begun(uintptr_t owner, bool owner_has_stopped)
{
    return !PORT_TOTAL_STORE_ORDER || owner == port_thread_id() ||
           (owner_has_stopped && atomrt_fence_all_threads());
}

void atomrt_load_contended(size_t size, void *object, void *result)
{
    struct slot *slot = slot_of(object);
    struct waiter waiter = {0};
    /* In a signal handler the owner cannot move until we return, so do not wait for it. */
    bool stopped = word_load(&slot->owner, ORDER_RELAXED) == port_thread_id() ||
                   atomrt_back_off(slot, &waiter);
    for (;; stopped = atomrt_back_off(slot, &waiter)) {
        struct stamp stamp = read_stamp(slot);
        uintptr_t owner = word_load(&slot->owner, ORDER_RELAXED);
        const void *source = object;
        if (stamp.sequence & 1)
            source = source_during_write(slot, size, object);
        else if (is_thread(owner) && !write_has_not_begun(owner, stopped))
            source = NULL;

        if (source) {
            memcpy(result, source, size);
            if (stamp_holds(slot, stamp))
                break;
        } else if (stopped) {
            atomrt_sleep_on(slot, &waiter, stamp.sequence);
        }
    }
    end_wait(slot, &waiter);
}
