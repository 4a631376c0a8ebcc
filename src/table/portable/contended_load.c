/* A load that met a writer. */
#include "table/portable/portable.h"

#include <string.h>

/* Where to read the object while the version is odd, or null if the reader must wait. */
static const void *source_during_write(const struct slot *slot, size_t size, const void *object)
{
    /* Relaxed: the stamp is checked afterwards, and covers these. */
    if (word_load(&slot->job.target, ORDER_RELAXED) == disguise(object))
        return word_load(&slot->job.size, ORDER_RELAXED) == size && size <= STAGE_SIZE
                   ? stage_of(slot)
                   : NULL;
    return job_is_elsewhere(slot, size, object) ? object : NULL;
}

void atomrt_portable_load(size_t size, void *object, void *result)
{
    struct slot *slot = slot_of(object);
    struct waiter waiter = {.raises_standoff = true, .glances = is_worth_a_glance(slot, object)};
    /* An owner with our ID is code that our signal interrupted, so backing off would not help. */
    bool stopped = word_load(&slot->owner, ORDER_RELAXED) == port_thread_id() ||
                   atomrt_back_off(slot, &waiter);
    for (;; stopped = atomrt_back_off(slot, &waiter)) {
        /* Whatever the order, since one more fence is nothing beside the wait. */
        struct stamp stamp = read_stamp(slot, ORDER_SEQ_CST);
        const void *source = stamp.version & 1 ? source_during_write(slot, size, object) : object;
        if (source) {
            /* The stage may hold a value that an inline load has already seen replaced. */
            if (source == stage_of(slot) && port_is_loaded_inline(size, object))
                write_value(size, result, port_load(sizeof(wide_int), object, ORDER_ACQUIRE));
            else
                memcpy(result, source, size);
            if (stamp_holds(slot, stamp))
                break;
        } else if (stopped) {
            atomrt_sleep_on(slot, &waiter);
        }
    }
    end_wait(slot, &waiter);
}
