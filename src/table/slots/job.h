/*
 * A job goes in steps. Each is one copy or comparison, and is then committed by storing the job's
 * new progress. Until then it can be repeated, so whoever finds a job can go on from its progress.
 */
#ifndef ATOMRT_TABLE_SLOTS_JOB_H
#define ATOMRT_TABLE_SLOTS_JOB_H

#include "table/slots/slot.h"

/* As a step's next progress: there is none, and the commit makes the version even instead. */
#define JOB_FINISHED UINTPTR_MAX

/* In PHASE_COMPARE the two are compared, and a difference leads to PHASE_READ instead of `next`. */
struct step {
    void *to;
    const void *from;
    size_t size;
    uintptr_t next;
};

/* `longest` bounds the step's size, and is SIZE_MAX or a multiple of the stage's. */
INLINE struct step next_step(struct slot *slot, const struct job *job, uintptr_t progress,
                             size_t longest)
{
    static const unsigned char zeros[STAGE_SIZE];
    enum phase phase = phase_of(progress);
    size_t offset = offset_of(progress);
    size_t most = phase >= PHASE_STAGE && phase <= PHASE_UNSTAGE ? STAGE_SIZE : longest;
    bool is_last = job->size - offset <= most;
    size_t size = is_last ? job->size - offset : most;
    uintptr_t onward = progress + size;
    unsigned char *object = undisguise(job->target) + offset;
    const unsigned char *source = undisguise(job->source) + offset;
    unsigned char *other = undisguise(job->other) + offset;

    switch (phase) {
    case PHASE_WRITE: return (struct step){object, source, size, is_last ? JOB_FINISHED : onward};
    case PHASE_READ: return (struct step){other, object, size, is_last ? JOB_FINISHED : onward};
    case PHASE_READ_THEN_WRITE:
        return (struct step){other, object, size, is_last ? PHASE_WRITE : onward};
    case PHASE_COMPARE: return (struct step){object, other, size, is_last ? PHASE_WRITE : onward};
    case PHASE_STAGE: return (struct step){stage_of(slot), source, size, offset | PHASE_SAVE};
    case PHASE_SAVE: return (struct step){other, object, size, offset | PHASE_UNSTAGE};
    case PHASE_UNSTAGE:
        return (struct step){object, stage_of(slot), size,
                             is_last ? PHASE_WIPE : (offset + size) | PHASE_STAGE};
    default: return (struct step){stage_of(slot), zeros, STAGE_SIZE, JOB_FINISHED};
    }
}

#endif
