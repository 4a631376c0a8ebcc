/* Floating-point exceptions: FPSCR's flags. */
#ifndef ATOMRT_ARCH_ARM_EXCEPTIONS_H
#define ATOMRT_ARCH_ARM_EXCEPTIONS_H

#include "port.h"

#ifdef __ARM_FP
#define PORT_RAISES_BY_ARITHMETIC

enum {
    PORT_FE_INVALID = 1,
    PORT_FE_DIVBYZERO = 2,
    PORT_FE_OVERFLOW = 4,
    PORT_FE_UNDERFLOW = 8,
    PORT_FE_INEXACT = 16
};
#else
#define PORT_SETS_FLAGS

/* Software arithmetic raises nothing, but glibc keeps its flags in the VFP if there is one. */
INLINE int port_set_flags(int exceptions)
{
#if PORT_DETECTS
    enum { ALL_FLAGS = 0x1f };
    if (!cpu_has(CPU_DETECTED))
        atomrt_detect_cpu();
    if (cpu_has(CPU_VFP)) {
        uint32_t status;
        __asm__ volatile("mrc p10, 7, %0, c1, c0, 0" : "=r"(status));
        __asm__ volatile("mcr p10, 7, %0, c1, c0, 0" ::"r"(status | (exceptions & ALL_FLAGS)));
    }
#endif
    return exceptions;
}
#endif

#endif
