#include "table/restartable/job.h"

#include "os/kernel.h"
#include "table/restartable/restartable.h"

#include <string.h>

#ifdef HAS_RESTARTABLE_TABLE

enum step_result atomrt_take_step(const struct turn *turn, void *to, const void *from, size_t size,
                                  uintptr_t *word, uintptr_t value)
{
    struct slot *slot = turn->slot;
    if (turn->is_helping &&
        (atomrt_would_fault(to, size, true) || atomrt_would_fault(from, size, false)))
        return STEP_DENIED;
    if (UNLIKELY(turn->owner & OWNER_PINNED)) {
        /* The same fences as in the sequence: after the last commit, and before this one. */
        port_store_fence();
        memmove(to, from, size);
        word_store(word, value, ORDER_RELEASE);
        return STEP_TAKEN;
    }
    struct guarded_copy copy = {{{&slot->owner, turn->owner},
                                 {&slot->sequence, turn->sequence},
                                 {&slot->job.progress, turn->progress}},
                                to,
                                from,
                                size,
                                word,
                                value};
    return port_guarded_copy(restart_area_offset(), &copy) ? STEP_TAKEN : STEP_ABORTED;
}

/* As a step's next progress: there is none. */
static const uintptr_t FINISHED = UINTPTR_MAX;

static COLD enum step_result step_to(const struct turn *turn, void *to, const void *from,
                                     size_t size, uintptr_t next)
{
    if (next == FINISHED)
        return atomrt_take_step(turn, to, from, size, &turn->slot->sequence, turn->sequence + 1);
    return atomrt_take_step(turn, to, from, size, &turn->slot->job.progress, next);
}

/* A helper may be evicted and the memory freed, so it compares copies made in a sequence. */
static enum step_result compare(const struct turn *turn, const void *object, const void *expected,
                                size_t size, bool *verdict, uintptr_t next)
{
    unsigned char copies[2][STAGE_SIZE];
    const void *sides[] = {object, expected};
    for (size_t side = 0; turn->is_helping && side < COUNT_OF(sides); side++) {
        enum step_result result = step_to(turn, copies[side], sides[side], size, turn->progress);
        if (result != STEP_TAKEN)
            return result;
        sides[side] = copies[side];
    }
    bool matches = memcmp(sides[0], sides[1], size) == 0;
    return step_to(turn, verdict, &matches, sizeof matches, matches ? next : PHASE_READ);
}

COLD enum step_result atomrt_advance_job(const struct turn *turn)
{
    static const unsigned char zeros[STAGE_SIZE];
    struct slot *slot = turn->slot;
    struct job job = slot->job;
    if (!stamp_holds(slot, (struct stamp){.sequence = turn->sequence}))
        return STEP_ABORTED;

    enum phase phase = phase_of(turn->progress);
    size_t offset = offset_of(turn->progress);
    bool is_buffered = (phase >= PHASE_STAGE && phase <= PHASE_UNSTAGE) ||
                       (phase == PHASE_COMPARE && turn->is_helping);
    size_t most = is_buffered ? STAGE_SIZE : LONGEST_COPY;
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

#endif
