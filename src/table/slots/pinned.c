#include "table/slots/pinned.h"

#include "table/slots/job.h"

#include <string.h>

void atomrt_finish_job_pinned(struct slot *slot)
{
    struct job *job = &slot->job;
    for (;;) {
        struct step step = next_step(slot, job, job->progress, SIZE_MAX);
        if (phase_of(job->progress) != PHASE_COMPARE) {
            port_copy_exactly(step.to, step.from, step.size);
        } else if (memcmp(step.to, step.from, step.size) != 0) {
            *(bool *)undisguise(job->verdict) = false;
            step.next = PHASE_READ;
        }
        if (step.next == JOB_FINISHED)
            break;
        /* Release, then a fence: a forked child must find the progress in step with the bytes. */
        word_store(&job->progress, step.next, ORDER_RELEASE);
        port_store_fence();
    }
    end_write(slot, slot->version);
    job->source = job->progress = job->author = 0;
}

/* Keeps the old value in the stage during the write, for readers and for a forked child. */
static void write_staged(struct slot *slot, size_t size, void *object, const void *desired,
                         void *old)
{
    memcpy(stage_of(slot), object, size);
    uintptr_t odd = begin_write(slot, object, size);
    port_copy_exactly(object, desired, size);
    /* Last, because it may be the same buffer as `desired`. */
    if (old)
        memcpy(old, stage_of(slot), size);
    end_write(slot, odd);
    memset(stage_of(slot), 0, size);
}

/* A larger exchange with one buffer takes a job of many steps. */
static void swap_in_pieces(struct slot *slot, size_t size, void *object, void *buffer)
{
    slot->job.source = slot->job.other = disguise(buffer);
    slot->job.progress = PHASE_STAGE;
    begin_write(slot, object, size);
    atomrt_finish_job_pinned(slot);
}

bool atomrt_operate_pinned(size_t size, void *object, const void *desired, void *other,
                           enum kind kind)
{
    if (kind == KIND_LOAD || (kind == KIND_COMPARE && memcmp(object, other, size) != 0)) {
        memcpy(other, object, size);
        return false;
    }
    struct slot *slot = slot_of(object);
    void *old = kind == KIND_EXCHANGE ? other : NULL;
    if (size <= STAGE_SIZE)
        write_staged(slot, size, object, desired, old);
    else if (shares_buffer(desired, other, kind))
        swap_in_pieces(slot, size, object, other);
    else
        write_unstaged(slot, size, object, desired, old);
    return true;
}
