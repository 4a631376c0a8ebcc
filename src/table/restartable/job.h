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
    uintptr_t owner;
    uintptr_t sequence;
    uintptr_t progress;
    bool is_helping; /* the job's memory is another operation's */
};

enum step_result {
    STEP_TAKEN,
    STEP_ABORTED,
    STEP_DENIED /* a helper would fault, perhaps with the signal blocked: left to the author */
};

/* Copies, and then stores `value` to one of the slot's words. */
HIDDEN enum step_result atomrt_take_step(const struct turn *turn, void *to, const void *from,
                                         size_t size, uintptr_t *word, uintptr_t value);

/* Takes the next step of the job. The last one makes the sequence even. */
HIDDEN enum step_result atomrt_advance_job(const struct turn *turn);

#endif
