/* Floating-point exceptions: FPSR's flags, all raised by arithmetic. */
#ifndef ATOMRT_ARCH_AARCH64_EXCEPTIONS_H
#define ATOMRT_ARCH_AARCH64_EXCEPTIONS_H

#define PORT_RAISES_BY_ARITHMETIC

enum {
    PORT_FE_INVALID = 1,
    PORT_FE_DIVBYZERO = 2,
    PORT_FE_OVERFLOW = 4,
    PORT_FE_UNDERFLOW = 8,
    PORT_FE_INEXACT = 16
};

#endif
