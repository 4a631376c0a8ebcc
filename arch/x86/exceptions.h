/* Floating-point exceptions. Arithmetic cannot raise overflow or underflow without inexact. */
#ifndef ATOMRT_ARCH_X86_EXCEPTIONS_H
#define ATOMRT_ARCH_X86_EXCEPTIONS_H

#define PORT_RAISES_BY_ARITHMETIC
#define PORT_SETS_FLAGS

enum {
    PORT_FE_INVALID = 1,
    PORT_FE_DENORMAL = 2,
    PORT_FE_DIVBYZERO = 4,
    PORT_FE_OVERFLOW = 8,
    PORT_FE_UNDERFLOW = 16,
    PORT_FE_INEXACT = 32
};

INLINE int port_set_flags(int exceptions)
{
    int direct = exceptions & (PORT_FE_DENORMAL | PORT_FE_OVERFLOW | PORT_FE_UNDERFLOW);
    if (direct) {
        struct {
            uint32_t control;
            uint32_t status;
            uint32_t rest[5];
        } x87;
        __asm__ volatile("fnstenv %0" : "=m"(x87));
        x87.status |= (uint32_t)direct;
        /* fwait delivers the trap, if one is enabled. */
        __asm__ volatile("fldenv %0\n\tfwait" ::"m"(x87));
    }
    return direct;
}

#endif
