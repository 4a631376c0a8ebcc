#include "table/restartable/steps.h"

#include "os/kernel.h"
#include "table/restartable/restartable.h"
#include "table/slots/job.h"

#ifdef HAS_RESTARTABLE_TABLE

static struct guarded_copy guarded(const struct turn *turn, void *to, const void *from, size_t size)
{
    struct slot *slot = turn->slot;
    return (struct guarded_copy){.version = {&slot->version, turn->version},
                                 .progress = {&slot->job.progress, turn->progress},
                                 .owner = &slot->owner,
                                 .to = to,
                                 .from = from,
                                 .size = size};
}

bool atomrt_take_step(const struct turn *turn, void *to, const void *from, size_t size,
                      uintptr_t *word, uintptr_t value)
{
    struct guarded_copy copy = guarded(turn, to, from, size);
    copy.word = word;
    copy.value = value;
    return port_guarded_copy(restart_area_offset(), &copy);
}

COLD bool atomrt_advance_job(const struct turn *turn)
{
    struct slot *slot = turn->slot;
    /* A taker may be replacing the job, so read it as a load reads an object. */
    struct job job = slot->job;
    if (!stamp_holds(slot, (struct stamp){.version = turn->version}))
        return false;

    struct step step = next_step(slot, &job, turn->progress, LONGEST_COPY);
    bool matches;
    if (phase_of(turn->progress) == PHASE_COMPARE) {
        /* Guarded even for the author: others may finish the job, and then free the object. */
        struct guarded_copy sides = guarded(turn, step.to, step.from, step.size);
        enum comparison comparison = port_guarded_compare(restart_area_offset(), &sides);
        if (comparison == COMPARISON_ABORTED)
            return false;
        matches = comparison == COMPARED_EQUAL;
        step = (struct step){undisguise(job.verdict), &matches, sizeof matches,
                             matches ? step.next : PHASE_READ};
    }
    bool is_last = step.next == JOB_FINISHED;
    return atomrt_take_step(turn, step.to, step.from, step.size,
                            is_last ? &slot->version : &slot->job.progress,
                            is_last ? turn->version + 1 : step.next);
}

COLD bool atomrt_next_step_would_fault(const struct slot *slot)
{
    const struct job *job = &slot->job;
    enum phase phase = phase_of(job->progress);
    if (!(slot->version & 1) || phase == PHASE_WIPE)
        return false;
    size_t offset = offset_of(job->progress);
    size_t size = job->size - offset < LONGEST_COPY ? job->size - offset : LONGEST_COPY;
    bool may_write = phase != PHASE_READ;
    return atomrt_would_fault(undisguise(job->target) + offset, size, may_write) ||
           (may_write && atomrt_would_fault(undisguise(job->source) + offset, size, false)) ||
           (phase != PHASE_WRITE &&
            atomrt_would_fault(undisguise(job->other) + offset, size, true));
}

#endif
