/* How the port raises floating-point exceptions. docs/porting.md has the contract. */
#ifndef ATOMRT_ARCH_EXCEPTIONS_H
#define ATOMRT_ARCH_EXCEPTIONS_H

#include "arch/choice.h"

#if defined(ARCH_X86)
#include "arch/x86/exceptions.h"
#elif defined(ARCH_AARCH64)
#include "arch/aarch64/exceptions.h"
#elif defined(ARCH_ARM)
#include "arch/arm/exceptions.h"
#elif defined(ARCH_RISCV)
#include "arch/riscv/exceptions.h"
#elif SYSTEM_IS_HOSTED
#include "arch/generic/exceptions.h"
#endif

#endif
