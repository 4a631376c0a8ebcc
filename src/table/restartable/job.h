/*
 * Running a published job, a step at a time. A step can be repeated until it commits, and changes
 * nothing unless the slot is still as its turn found it.
 */
#ifndef ATOMRT_TABLE_RESTARTABLE_JOB_H
#define ATOMRT_TABLE_RESTARTABLE_JOB_H

#include "table/slots/slot.h"

/* A slot as its owner last saw it. */
struct turn {
    struct slot *slot;
    bool is_pinned;
    uintptr_t version;
    uintptr_t progress;
};

/* Copies, and then stores `value` to one of the slot's words. False if it was aborted. */
HIDDEN bool atomrt_take_step(const struct turn *turn, void *to, const void *from, size_t size,
                             uintptr_t *word, uintptr_t value);

/* The same for the next step of the job. The last one makes the sequence even. */
HIDDEN bool atomrt_advance_job(const struct turn *turn);

/* Asks the kernel. The caller must have pinned the slot, or the memory could be freed meanwhile. */
HIDDEN bool atomrt_next_step_would_fault(const struct slot *slot);

#endif
