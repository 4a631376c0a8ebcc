/*
 * Which folder of arch/ is built, as ARCH_ and the folder's name. The compiler's macros decide, so
 * `gcc -m32` works. configure reads its answer from here.
 */
#ifndef ATOMRT_ARCH_CHOICE_H
#define ATOMRT_ARCH_CHOICE_H

#include "os/system.h"

/* These three are the generic port, with what their compilers disagree on settled. */
#if defined(__s390x__) && SYSTEM_IS_HOSTED
#define ARCH_S390X
#elif defined(__powerpc__) && SYSTEM_IS_HOSTED
#define ARCH_POWER
#elif defined(__m68k__) && SYSTEM_IS_HOSTED
#define ARCH_M68K

#elif defined(ATOMRT_PORT_GENERIC)
#define ARCH_GENERIC
#elif defined(__NVPTX__)
#define ARCH_NVPTX
#elif defined(__riscv)
#define ARCH_RISCV
/* An older Arm relies on Linux's helpers, so there other systems get the compiler's builtins. */
#elif defined(__arm__) && (defined(__linux__) || !SYSTEM_IS_HOSTED || __ARM_ARCH >= 7)
#define ARCH_ARM
#elif defined(__xtensa__) && !SYSTEM_IS_HOSTED
#define ARCH_XTENSA
#elif defined(__AVR__)
#define ARCH_AVR

/* The rest need a system. */
#elif !SYSTEM_IS_HOSTED
#define ARCH_GENERIC
#elif defined(__hppa__) && !defined(__LP64__) && defined(__linux__)
#define ARCH_HPPA
#elif defined(__i386__) || defined(__x86_64__)
#define ARCH_X86
#elif defined(__aarch64__) && defined(__LP64__)
#define ARCH_AARCH64
#elif defined(__mips__) && __mips_isa_rev >= 2
#define ARCH_MIPS
#elif defined(__loongarch__) && defined(__LP64__)
#define ARCH_LOONGARCH
#else
#define ARCH_GENERIC
#endif

#endif
