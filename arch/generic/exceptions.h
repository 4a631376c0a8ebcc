/* Floating-point exceptions, numbered as the C library numbers them, if it has them at all. */
#ifndef ATOMRT_ARCH_GENERIC_EXCEPTIONS_H
#define ATOMRT_ARCH_GENERIC_EXCEPTIONS_H

#include <fenv.h>

#if defined(FE_INVALID) && defined(FE_DIVBYZERO) && defined(FE_OVERFLOW) && \
    defined(FE_UNDERFLOW) && defined(FE_INEXACT)
#define PORT_RAISES_BY_ARITHMETIC

enum {
    PORT_FE_INVALID = FE_INVALID,
    PORT_FE_DIVBYZERO = FE_DIVBYZERO,
    PORT_FE_OVERFLOW = FE_OVERFLOW,
    PORT_FE_UNDERFLOW = FE_UNDERFLOW,
    PORT_FE_INEXACT = FE_INEXACT
};
#endif

#endif
