/*
 * ENTRY(N, name, widths, code in C, arguments...) is the body of a sized call. That is the code in
 * C, except on armel for those widths, which its programs call for and armel.S has in assembly.
 */
#ifndef ATOMRT_ABI_ARMEL_H
#define ATOMRT_ABI_ARMEL_H

#include "os/system.h"

#if defined(__ARMEL__) && __ARM_ARCH >= 5 && __ARM_ARCH < 7 && SYSTEM_IS_HOSTED && \
    !defined(ATOMRT_PORT_GENERIC) && !defined(ATOMRT_WITH_BUS) && !defined(ATOMRT_IN_ONE_UNIT)
#define HAS_ARMEL_ROUTINES
#endif

#ifndef HAS_ARMEL_ROUTINES
#define ENTRY(N, name, widths, in_c, ...) (in_c)
#elif !defined(__ASSEMBLER__)
#include "abi/passed.h"
#include "core/integer.h"

#define ENTRY(N, name, widths, in_c, ...) \
    (((N) & (widths)) ? atomrt_armel_##name##_##N(__VA_ARGS__) : (in_c))

#define DECLARE_UPDATE(N, name) \
    HIDDEN uint##N atomrt_armel_##name##_##N(void *object, passed##N operand, int model);
#define DECLARE_FETCH(N, name, operation) DECLARE_UPDATE(N, fetch_##name)
#define DECLARE_BOTH(N, name, operation) \
    DECLARE_UPDATE(N, fetch_##name) DECLARE_UPDATE(N, name##_fetch)
#define DECLARE(N) \
    HIDDEN uint##N atomrt_armel_load_##N(void *object, int model); \
    HIDDEN void atomrt_armel_store_##N(void *object, passed##N desired, int model); \
    HIDDEN int atomrt_armel_compare_exchange_##N(void *object, void *expected, passed##N desired, \
                                                 int success_model, int failure_model); \
    DECLARE_UPDATE(N, exchange) EACH_ARITHMETIC(DECLARE_BOTH, N) EACH_EXTREMUM(DECLARE_FETCH, N)
EACH_WIDTH(DECLARE)
#undef DECLARE

_Static_assert(CPU_EXCLUSIVES == 2 && CPU_DMB == 4 && CPU_HELPER_64 == 8 && NEW_VALUE == 1 &&
                   OPERATION_SHIFT == 1 && MODEL_SHIFT == 5 && OP_NAND == 6 && OP_UMIN == 10,
               "armel.S repeats these");
#endif

#endif
