/* Where code lies. The loader's own functions take locks, which a traced call may not. */
#ifndef ATOMRT_TRACE_PLACES_H
#define ATOMRT_TRACE_PLACES_H

#include "base/trace_log.h"

/* Gives the file that is mapped at `address`, and the offset in it, or false. May change errno. */
HIDDEN bool atomrt_find_place(uintptr_t address, struct traced_module *module, uintptr_t *offset);

#endif
