/* The shared table's slow paths: a slot that is busy, and what a dead owner has left. */
#include "table/shared/slot.h"

#include "table/slots/fork.h"
#include "table/slots/orphans.h"

#include <errno.h>
#include <string.h>

/* In pauses. Each back-off is twice the last, so that the owner gets several operations done. */
enum { SHORTEST_SHARED_PAUSE = 40, LONGEST_SHARED_PAUSE = 640 };

#define EACH_BACK_OFF(pauses) \
    for (unsigned pauses = SHORTEST_SHARED_PAUSE; (pauses) <= LONGEST_SHARED_PAUSE; (pauses) *= 2)

COLD void atomrt_finish_locking(struct shared_slot *slot, int error)
{
    EACH_BACK_OFF (pauses)
        if (error == EBUSY) {
            port_delay(pauses);
            error = pthread_mutex_trylock(&slot->mutex);
        }
    if (error != 0 && error != EOWNERDEAD)
        error = atomrt_wait_for_mutex(&slot->mutex);
    if (error != EOWNERDEAD)
        return;
    /* Its object stays as it was left, since nothing here tells which one that is. */
    if (slot->version & 1)
        end_shared_write(slot);
    pthread_mutex_consistent(&slot->mutex);
}

COLD void atomrt_clear_journal(struct slot *journal)
{
    atomrt_recover_if_forked();
    /* Acquire: as in lock_shared. */
    uintptr_t owner = word_load(&journal->owner, ORDER_ACQUIRE);
    if (owner == OWNER_UNUSED)
        atomrt_enrol_for_fork(journal);
    else if (owner == OWNER_GONE)
        atomrt_settle_orphan(journal);
    /* We hold the mutex, so that thread has died, or _Fork has left it behind. */
    else if (is_thread(owner))
        forget_write(journal);
}

COLD void atomrt_shared_load_contended(size_t size, void *object, void *result)
{
    struct shared_slot *slot = shared_slot_of(object);
    EACH_BACK_OFF (pauses) {
        port_delay(pauses);
        /* Whatever the order, since one more fence is nothing beside the wait. */
        struct stamp stamp = read_stamp(slot, ORDER_SEQ_CST);
        if (is_at_rest(stamp, object)) {
            memcpy(result, object, size);
            if (stamp_holds(slot, stamp))
                return;
        }
    }
    /* The writers may never pause, and only the mutex shows that one has died. */
    lock_shared(slot, slot_of(object));
    memcpy(result, object, size);
    unlock_shared(slot, slot_of(object));
}
