/*
 * Running a job's steps as restartable sequences. A step changes nothing unless this thread still
 * owns the slot, and the version and the progress are still those of its turn.
 */
#ifndef ATOMRT_TABLE_RESTARTABLE_STEPS_H
#define ATOMRT_TABLE_RESTARTABLE_STEPS_H

#include "table/slots/slot.h"

/* A slot as its owner saw it when it chose the next step. */
struct turn {
    struct slot *slot;
    uintptr_t version;
    uintptr_t progress;
};

/* Copies, and then commits by storing `value` to one of the slot's words. False if aborted. */
HIDDEN bool atomrt_take_step(const struct turn *turn, void *to, const void *from, size_t size,
                             uintptr_t *word, uintptr_t value);

/* The same for the next step of the published job. The last one makes the version even. */
HIDDEN bool atomrt_advance_job(const struct turn *turn);

/* Asks the kernel. The caller must have pinned the slot, or the memory could be freed meanwhile. */
HIDDEN bool atomrt_next_step_would_fault(const struct slot *slot);

#endif
