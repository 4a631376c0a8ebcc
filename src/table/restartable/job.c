#include "table/restartable/job.h"

#include "os/kernel.h"
#include "table/restartable/restartable.h"

#include <string.h>

#ifdef HAS_RESTARTABLE_TABLE

static struct guarded_copy guarded(const struct turn *turn, void *to, const void *from, size_t size)
{
    struct slot *slot = turn->slot;
    return (struct guarded_copy){
        .guards = {{&slot->version, turn->version}, {&slot->job.progress, turn->progress}},
        .owner = &slot->owner,
        .to = to,
        .from = from,
        .size = size};
}

bool atomrt_take_step(const struct turn *turn, void *to, const void *from, size_t size,
                      uintptr_t *word, uintptr_t value)
{
    if (UNLIKELY(turn->is_pinned)) {
        /* The same fences as in the sequence: after the last commit, and before this one. */
        port_store_fence();
        memmove(to, from, size);
        word_store(word, value, ORDER_RELEASE);
        return true;
    }
    struct guarded_copy copy = guarded(turn, to, from, size);
    copy.word = word;
    copy.value = value;
    return port_guarded_copy(restart_area_offset(), &copy);
}

/* As a step's next progress: there is none. */
static const uintptr_t FINISHED = UINTPTR_MAX;

static COLD bool step_to(const struct turn *turn, void *to, const void *from, size_t size,
                         uintptr_t next)
{
    if (next == FINISHED)
        return atomrt_take_step(turn, to, from, size, &turn->slot->version, turn->version + 1);
    return atomrt_take_step(turn, to, from, size, &turn->slot->job.progress, next);
}

/* In a sequence even for the job's author: others may finish the job, and then free the object. */
static bool compare(const struct turn *turn, void *object, const void *expected, size_t size,
                    bool *verdict, uintptr_t next)
{
    bool matches;
    if (UNLIKELY(turn->is_pinned)) {
        matches = memcmp(object, expected, size) == 0;
    } else {
        struct guarded_copy sides = guarded(turn, object, expected, size);
        enum comparison comparison = port_guarded_compare(restart_area_offset(), &sides);
        if (comparison == COMPARISON_ABORTED)
            return false;
        matches = comparison == COMPARED_EQUAL;
    }
    return step_to(turn, verdict, &matches, sizeof matches, matches ? next : PHASE_READ);
}

COLD bool atomrt_advance_job(const struct turn *turn)
{
    static const unsigned char zeros[STAGE_SIZE];
    struct slot *slot = turn->slot;
    struct job job = slot->job;
    if (!stamp_holds(slot, (struct stamp){.version = turn->version}))
        return false;

    enum phase phase = phase_of(turn->progress);
    size_t offset = offset_of(turn->progress);
    size_t most = phase >= PHASE_STAGE && phase <= PHASE_UNSTAGE ? STAGE_SIZE : LONGEST_COPY;
    bool is_last = job.size - offset <= most;
    size_t size = is_last ? job.size - offset : most;
    uintptr_t onward = turn->progress + size;
    unsigned char *object = undisguise(job.target) + offset;
    const unsigned char *source = undisguise(job.source) + offset;
    unsigned char *other = undisguise(job.other) + offset;

    switch (phase) {
    case PHASE_WRITE: return step_to(turn, object, source, size, is_last ? FINISHED : onward);
    case PHASE_READ: return step_to(turn, other, object, size, is_last ? FINISHED : onward);
    case PHASE_READ_THEN_WRITE:
        return step_to(turn, other, object, size, is_last ? PHASE_WRITE : onward);
    case PHASE_COMPARE:
        return compare(turn, object, other, size, (bool *)undisguise(job.verdict),
                       is_last ? PHASE_WRITE : onward);
    case PHASE_STAGE: return step_to(turn, slot->stage, source, size, offset | PHASE_SAVE);
    case PHASE_SAVE: return step_to(turn, other, object, size, offset | PHASE_UNSTAGE);
    case PHASE_UNSTAGE:
        return step_to(turn, object, slot->stage, size,
                       is_last ? PHASE_WIPE : (offset + size) | PHASE_STAGE);
    default: return step_to(turn, slot->stage, zeros, STAGE_SIZE, FINISHED);
    }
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
