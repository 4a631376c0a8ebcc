/* For the benchmark's limit: 16 bytes with no detection, shaped like the compiler's builtins. */
#ifndef ATOMRT_ARCH_X86_BARE_PAIR_H
#define ATOMRT_ARCH_X86_BARE_PAIR_H

#ifdef __x86_64__
#include "vendor.h"

#define PORT_HAS_BARE_PAIR

INLINE bool bare_pair_is_usable(void)
{
    struct cpu_identity cpu = {0};
    unsigned unused;
    __cpuid(0, unused, unused, cpu.vendor, unused);
    __cpuid(1, unused, unused, cpu.leaf1_ecx, cpu.leaf1_edx);
    return features_of(cpu) & CPU_VECTOR;
}

INLINE wide_int bare_pair_load(void *object, int model)
{
    (void)model;
    return pair_move_in(object);
}

INLINE void bare_pair_store(void *object, wide_int desired, int model)
{
    pair_store(object, desired);
    port_fence((enum order)model);
}

INLINE bool bare_pair_cas(void *object, void *expected, wide_int desired, bool weak, int success,
                          int failure)
{
    (void)weak, (void)success, (void)failure;
    wide_int seen = *(uint16 *)expected;
    if (pair_compare_exchange(object, &seen, desired))
        return true;
    *(uint16 *)expected = seen;
    return false;
}

#define BARE_PAIR_UPDATE(name, operation) \
    INLINE wide_int bare_pair_##name(void *object, wide_int operand, int model) \
    { \
        wide_int old = pair_guess(object); \
        (void)model; \
        while (!pair_compare_exchange(object, &old, apply(operation, 16, old, operand))) { \
        } \
        return old; \
    }
BARE_PAIR_UPDATE(exchange, OP_SWAP)
BARE_PAIR_UPDATE(add, OP_ADD)
#endif

#endif
