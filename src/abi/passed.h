/*
 * How an integer argument arrives. Callers disagree on what fills the rest of its register: GCC and
 * LLVM extend some by sign, where the C type would promise zeros. So the whole register is
 * declared, and converting that to uintN drops whatever lies above.
 *
 * Results are declared at their width, which extends them as every caller that cares expects.
 */
#ifndef ATOMRT_ABI_PASSED_H
#define ATOMRT_ABI_PASSED_H

#include "arch/cpu.h"

#ifdef PORT_HAS_TYPED_CALLS
#define DECLARE(N) typedef uint##N passed##N;
#else
#define DECLARE(N) typedef __typeof__((uint##N)0 + (uintptr_t)0) passed##N;
#endif
EACH_WIDTH(DECLARE)
#undef DECLARE

#endif
