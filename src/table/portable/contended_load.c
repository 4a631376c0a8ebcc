/* A load that met a writer. */
#include "os/kernel.h"
#include "table/portable/portable.h"

#include <string.h>

/* Where to read the object while the sequence is odd, or null if the reader must wait. */
static const void *source_during_write(const struct slot *slot, size_t size, const void *object)
{
    /* Relaxed: the stamp is checked afterwards, and covers these. */
    if (word_load(&slot->job.target, ORDER_RELAXED) == disguise(object))
        return word_load(&slot->job.size, ORDER_RELAXED) == size && size <= STAGE_SIZE ? slot->stage
                                                                                       : NULL;
    return job_is_elsewhere(slot, size, object) ? object : NULL;
}

/* Two ticks of the kernel's slowest timer. An interrupt empties a CPU's store buffer. */
enum { DRAIN_US = 20 * 1000 };

/* Whether every store that other threads made before this load began can now be seen. */
static bool drain_other_threads(const struct waiter *waiter)
{
    bool has_drained = atomrt_is_out_of_patience(waiter) &&
                       (atomrt_fence_all_threads() || waiter->still.slept_us >= DRAIN_US);
    if (has_drained)
        atomrt_halve_patience();
    return has_drained;
}

void atomrt_portable_load(size_t size, void *object, void *result)
{
    struct slot *slot = slot_of(object);
    struct waiter waiter = {0};
    /* In a signal handler the owner cannot move until we return, so do not wait for it. */
    bool stopped = word_load(&slot->owner, ORDER_RELAXED) == port_thread_id() ||
                   atomrt_back_off(slot, &waiter);
    for (;; stopped = atomrt_back_off(slot, &waiter)) {
        /* Whatever the order, since one more fence is nothing beside the wait. */
        struct stamp stamp = read_stamp(slot, ORDER_SEQ_CST);
        uintptr_t owner = word_load(&slot->owner, ORDER_RELAXED);
        bool is_odd = stamp.sequence & 1;
        const void *source = is_odd ? source_during_write(slot, size, object) : object;

        /*
         * An owner that does not fence may have finished and moved on with its last stores still
         * buffered. The value from before would then break seq_cst.
         */
        bool may_be_stale = OWNER_SKIPS_FENCE && (!is_odd || source == slot->stage) &&
                            is_thread(owner) && owner != port_thread_id();
        if (may_be_stale && !(stopped && drain_other_threads(&waiter)))
            source = NULL;

        if (source) {
            memcpy(result, source, size);
            if (stamp_holds(slot, stamp))
                break;
        } else if (stopped) {
            atomrt_sleep_on(slot, &waiter);
        }
    }
    end_wait(slot, &waiter);
}
