/* From CPUID's answers to the port's features. Apart from cpu.c so that tests can feed it. */
#ifndef ATOMRT_ARCH_X86_VENDOR_H
#define ATOMRT_ARCH_X86_VENDOR_H

#include "port.h"

#include <cpuid.h>

/* Leaf 0's ECX. */
enum {
    VENDOR_INTEL = 0x6c65746e,
    VENDOR_AMD = 0x444d4163,
    VENDOR_CENTAUR = 0x736c7561,
    VENDOR_SHANGHAI = 0x20206961
};

struct cpu_identity {
    unsigned vendor;
    unsigned family;
    unsigned leaf1_ecx;
    unsigned leaf1_edx;
    bool has_usable_avx2;
    bool has_usable_keys;
};

/*
 * Intel, AMD and Zhaoxin promise it with AVX. Centaur's name up to family 6 is VIA, which does not.
 */
INLINE bool promises_atomic_vectors(struct cpu_identity cpu)
{
    return cpu.vendor == VENDOR_INTEL || cpu.vendor == VENDOR_AMD ||
           cpu.vendor == VENDOR_SHANGHAI || (cpu.vendor == VENDOR_CENTAUR && cpu.family > 6);
}

INLINE unsigned features_of(struct cpu_identity cpu)
{
    unsigned features = CPU_DETECTED;
    bool has_pair =
        PAIR_WIDTH == 16 ? cpu.leaf1_ecx & bit_CMPXCHG16B : cpu.leaf1_edx & bit_CMPXCHG8B;
    if (has_pair)
        features |= CPU_PAIR;
    /* Without the pair instruction updates take a lock, which a vector move would ignore. */
    if (has_pair && (cpu.leaf1_ecx & bit_AVX) && promises_atomic_vectors(cpu))
        features |= CPU_VECTOR;
    if (cpu.vendor == VENDOR_INTEL && cpu.family >= 6)
        features |= CPU_LINE_ATOMIC;
#ifdef PORT_WIDE_COPY_FEATURE
    if (cpu.has_usable_avx2)
        features |= CPU_AVX2;
#endif
    if (cpu.has_usable_keys)
        features |= CPU_KEYS;
    return features;
}

#endif
