/* What a program or library needs of a libatomic, and the ways to show it. */
#ifndef ATOMRT_TOOLS_NEEDS_H
#define ATOMRT_TOOLS_NEEDS_H

#include "tools/atomrt/loader.h"

/* It imports an atomic call, or it or one of its libraries names a libatomic. */
bool needs_libatomic(const struct process *process);
bool lacks_libatomic(const struct process *process);

void print_needs(const struct process *process);
void print_needs_briefly(const struct process *process);
void print_needs_as_json(const struct process *process);

#endif
