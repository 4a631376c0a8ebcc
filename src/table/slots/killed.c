/*
 * Windows hands a dead thread's mutex to the next waiter. Programs rely on that without knowing:
 * ExitProcess kills the other threads, and only then runs the destructors of DLLs.
 *
 * The object stays as the thread left it, since it may have been freed or set up afresh.
 */
#include "table/slots/orphans.h"

#include "table/slots/owner.h"

COLD bool atomrt_take_from_killed_owner(struct slot *slot)
{
    /* Relaxed: taking the slot confirms it. */
    uintptr_t owner = word_load(&slot->owner, ORDER_RELAXED);
    if (!is_thread(owner) || !atomrt_thread_has_ended(owner) || !try_to_own(slot, owner, 0))
        return false;
    /*
     * We may have taken the slot from a living thread: the owner could have freed it and exited,
     * and a new thread with the same ID have claimed it. So ask again. If that thread has ended as
     * well, it has freed the slot over our ID. Relaxed: the system call orders these.
     */
    if (!atomrt_thread_has_ended(owner)) {
        word_replace(&slot->owner, port_thread_id(), owner, ORDER_RELAXED);
        return false;
    }
    if (word_load(&slot->owner, ORDER_RELAXED) != port_thread_id())
        return false;
    forget_write(slot);
    return true;
}
