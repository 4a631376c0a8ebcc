/*
 * Breakpoints in the shared library's code. A single step would abort a restartable sequence before
 * its second instruction, whereas a breakpoint lets it run as far as any one.
 */
#ifndef TESTS_RESTARTABLE_BREAKPOINTS_H
#define TESTS_RESTARTABLE_BREAKPOINTS_H

#include "support/cases.h"

/* An instruction, and the ends of the restartable sequence that it is in, if any. */
struct place {
    unsigned char *address;
    unsigned char *rseq_start;
    unsigned char *rseq_end;
};

void prepare_breakpoints(void);

/* Lists the library's instructions that this thread executes between the two calls. */
void start_survey(void);
size_t end_survey(const struct place **places);

/* Calls `stop` once, as a signal handler, at the place, after so many commits there. */
void set_breakpoint(struct place place, unsigned commits, void (*stop)(void));

/* Returns whether it was reached. */
bool clear_breakpoint(void);

#endif
