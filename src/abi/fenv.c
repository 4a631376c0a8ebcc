/*
 * Called after a compound assignment to an atomic floating-point object. Real arithmetic raises the
 * exceptions, so that enabled traps fire and libm is not needed.
 */
#include "abi/export.h"

#include "exceptions.h"

#include <float.h>

INLINE void divide(float dividend, float divisor)
{
    volatile float left = dividend;
    volatile float right = divisor;
    left = left / right;
}

ABI(void, __atomic_feraiseexcept, int exceptions)
{
    /* Without an FPU the flags are all 0, and no arithmetic is linked. */
    int left = port_raise_exceptions(exceptions);
    if (left & PORT_FE_INVALID)
        divide(0.0F, 0.0F);
    if (left & PORT_FE_DIVBYZERO)
        divide(1.0F, 0.0F);
    if (left & PORT_FE_OVERFLOW)
        divide(FLT_MAX, FLT_MIN);
    if (left & PORT_FE_UNDERFLOW)
        divide(FLT_MIN, FLT_MAX);
    if (left & PORT_FE_INEXACT)
        divide(1.0F, 3.0F);
}
