/* Feature detection. CPUID is slow in a virtual machine, so nothing calls this at start-up. */
#include "vendor.h"

unsigned atomrt_cpu_features;

const char *const atomrt_cpu_feature_names[] = {PAIR_INSTRUCTION, "atomic-vector-moves",
                                                "atomic-misaligned-moves", "avx2", NULL};

static bool kernel_saves_avx_state(unsigned leaf1_ecx)
{
    enum { SSE_AND_AVX_STATE = 6 };
    unsigned low;
    unsigned high;
    if (!(leaf1_ecx & bit_OSXSAVE) || !(leaf1_ecx & bit_AVX))
        return false;
    __asm__ volatile("xgetbv" : "=a"(low), "=d"(high) : "c"(0));
    return (low & SSE_AND_AVX_STATE) == SSE_AND_AVX_STATE;
}

static struct cpu_identity identify(void)
{
    struct cpu_identity cpu = {0};
    unsigned last_leaf;
    unsigned eax;
    unsigned ebx;
    unsigned ecx;
    unsigned edx;
    /* An early 486 has no CPUID at all. */
    if (PAIR_WIDTH == 8 && __get_cpuid_max(0, NULL) == 0)
        return cpu;
    __cpuid(0, last_leaf, ebx, cpu.vendor, edx);
    __cpuid(1, eax, ebx, cpu.leaf1_ecx, cpu.leaf1_edx);
    cpu.family = eax >> 8 & 0xf;
    if (last_leaf >= 7) {
        __cpuid_count(7, 0, eax, ebx, ecx, edx);
        cpu.has_usable_avx2 = (ebx & bit_AVX2) && kernel_saves_avx_state(cpu.leaf1_ecx);
        cpu.has_usable_keys = ecx & bit_OSPKE;
    }
    return cpu;
}

void atomrt_detect_cpu(void)
{
    unsigned features = features_of(identify());
    /* Racing threads write the same values. Exchanges, because race detectors pass over those. */
    (void)__atomic_exchange_n(&atomrt_cpu_features, features, __ATOMIC_RELAXED);
}
