/* A bare-metal core without atomic instructions, which keeps its accesses in order. */
#ifndef ATOMRT_ARCH_GENERIC_PLAIN_H
#define ATOMRT_ARCH_GENERIC_PLAIN_H

#include "base/port_terms.h"

#define PORT_HAS_NO_ATOMICS

/* Not the builtin, which such a compiler may turn into a call of this library. */
INLINE void port_fence(enum order order)
{
    (void)order;
    compiler_barrier();
}

/* No width is native, so these are only ever asked for a relaxed access. */
#define port_load(width, object, order) ((void)(order), read_once(width, object))
#define port_store(width, object, desired, order) \
    ((void)(order), write_once(width, object, desired))

#endif
