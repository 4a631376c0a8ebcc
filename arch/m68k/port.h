/*
 * The 68020 and later, through the compiler's builtins. The ABI aligns nothing to more than 2
 * bytes, and compilers inline CAS wherever an integer lies, so those are native at any address.
 * Linux runs these CPUs singly, where one instruction cannot be divided.
 */
#ifndef ATOMRT_ARCH_M68K_PORT_H
#define ATOMRT_ARCH_M68K_PORT_H

#define PORT_NAME "m68k"
#define PORT_SET_FLAG 0x80 /* what TAS writes */
#define PAIR_WIDTH 0
#define UNALIGNED_WIDTHS (2 | 4)

#include "arch/generic/builtins.h"

#endif
