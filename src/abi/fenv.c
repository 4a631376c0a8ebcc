/*
 * Called after a compound assignment to an atomic floating-point object. Real arithmetic raises the
 * exceptions, so that enabled traps fire and libm is not needed.
 */
#include "abi/export.h"
#include "arch/exceptions.h"

#include <float.h>

INLINE void divide(float dividend, float divisor)
{
    volatile float left = dividend;
    volatile float right = divisor;
    left = left / right;
}

ABI(void, __atomic_feraiseexcept, int exceptions)
{
#ifdef PORT_SETS_FLAGS
    exceptions &= ~port_set_flags(exceptions);
#endif
#ifdef PORT_RAISES_BY_ARITHMETIC
    if (exceptions & PORT_FE_INVALID)
        divide(0.0F, 0.0F);
    if (exceptions & PORT_FE_DIVBYZERO)
        divide(1.0F, 0.0F);
    if (exceptions & PORT_FE_OVERFLOW)
        divide(FLT_MAX, FLT_MIN);
    if (exceptions & PORT_FE_UNDERFLOW)
        divide(FLT_MIN, FLT_MAX);
    if (exceptions & PORT_FE_INEXACT)
        divide(1.0F, 3.0F);
#endif
    (void)exceptions;
}
