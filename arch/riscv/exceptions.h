/* Floating-point exceptions never trap on RISC-V, so setting the flags is all there is to do. */
#ifndef ATOMRT_ARCH_RISCV_EXCEPTIONS_H
#define ATOMRT_ARCH_RISCV_EXCEPTIONS_H

#define PORT_SETS_FLAGS

INLINE int port_set_flags(int exceptions)
{
#ifdef __riscv_flen
    enum { ALL_FLAGS = 0x1f };
    __asm__ volatile("csrs fflags, %0" ::"r"(exceptions & ALL_FLAGS));
#endif
    return exceptions;
}

#endif
