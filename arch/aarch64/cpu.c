/*
 * Feature detection, from the kernel's list of what every core has. Without a list the exclusives
 * serve, and they are atomic against LSE's instructions too.
 */
#include "base/questions.h"
#include "port.h"

enum { KERNEL_ATOMICS = 1 << 8, KERNEL_CPUID = 1 << 11, KERNEL_USCAT = 1 << 25 };

/* In the second list. */
#define KERNEL_LSE128 (UINT64_C(1) << 47)
#define KERNEL_POE (UINT64_C(1) << 63)

unsigned atomrt_cpu_features;

const char *const atomrt_cpu_feature_names[] = {"lse", "lse2", "lse128", "atomic-pair-moves", NULL};

uintptr_t atomrt_pair_guard = ((uintptr_t)1 << GUARD_LSE) - 1;

/* Its LDP and STP are atomic, though it predates LSE2, and GCC's library relies on that too. */
static bool is_neoverse_n1(unsigned long capabilities)
{
    enum { ARM_LIMITED = 0x41, NEOVERSE_N1 = 0xd0c };
    uint64_t id;
    /* The read traps, and the kernel answers it only if it has said so. */
    if ((capabilities & (KERNEL_ATOMICS | KERNEL_CPUID | KERNEL_USCAT)) !=
        (KERNEL_ATOMICS | KERNEL_CPUID))
        return false;
    __asm__ volatile("mrs %0, midr_el1" : "=r"(id));
    return (id >> 24 & 0xff) == ARM_LIMITED && (id >> 4 & 0xfff) == NEOVERSE_N1;
}

void atomrt_detect_cpu(void)
{
    unsigned long first = atomrt_capabilities(FIRST_CAPABILITIES);
    unsigned long second = atomrt_capabilities(SECOND_CAPABILITIES);
    /* Racing threads write the same value. */
    port_store(
        sizeof atomrt_cpu_features, &atomrt_cpu_features,
        CPU_DETECTED | (first & KERNEL_ATOMICS ? CPU_LSE : 0) |
            (first & KERNEL_USCAT ? CPU_LSE2 : 0) | (second & KERNEL_LSE128 ? CPU_LSE128 : 0) |
            (is_neoverse_n1(first) ? CPU_PAIR_MOVES : 0) | (second & KERNEL_POE ? CPU_KEYS : 0),
        ORDER_RELAXED);
}

void atomrt_lower_guard(void)
{
    enum { MISALIGNED = 15 };
    atomrt_detect_cpu();
    /* Relaxed, since the routines read nothing else. Racing threads write the same value. */
    port_store(sizeof atomrt_pair_guard, &atomrt_pair_guard,
               MISALIGNED | (uintptr_t)cpu_has(CPU_LSE) << GUARD_LSE |
                   (uintptr_t)pair_moves_are_atomic() << GUARD_PAIR_MOVES |
                   (uintptr_t)cpu_has(CPU_LSE128) << GUARD_LSE128,
               ORDER_RELAXED);
}
