/* Floating-point exceptions, numbered as the C library numbers them. A flag it lacks is 0. */
#ifndef ATOMRT_ARCH_GENERIC_EXCEPTIONS_H
#define ATOMRT_ARCH_GENERIC_EXCEPTIONS_H

#include <fenv.h>

#if defined(FE_INVALID) && defined(FE_DIVBYZERO) && defined(FE_OVERFLOW) && \
    defined(FE_UNDERFLOW) && defined(FE_INEXACT)
#define PORT_FE(name) FE_##name
#else
#define PORT_FE(name) 0
#endif

enum {
    PORT_FE_INVALID = PORT_FE(INVALID),
    PORT_FE_DIVBYZERO = PORT_FE(DIVBYZERO),
    PORT_FE_OVERFLOW = PORT_FE(OVERFLOW),
    PORT_FE_UNDERFLOW = PORT_FE(UNDERFLOW),
    PORT_FE_INEXACT = PORT_FE(INEXACT)
};

INLINE int port_raise_exceptions(int exceptions)
{
    return exceptions;
}

#endif
