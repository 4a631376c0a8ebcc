/* Feature detection for 64-bit CPUs, from the kernel's list. */
#include "base/questions.h"
#include "port.h"

#ifdef __powerpc64__
#define KERNEL_ISA_2_07 0x80000000UL

unsigned atomrt_cpu_features;

const char *const atomrt_cpu_feature_names[] = {"quadword-atomics", NULL};

void atomrt_detect_cpu(void)
{
    bool has_quadwords = atomrt_capabilities(SECOND_CAPABILITIES) & KERNEL_ISA_2_07;
#ifdef _ARCH_PWR8
    /* Programs built like this one inline them, whether or not the system has a list. */
    has_quadwords = true;
#endif
    /* Racing threads write the same value. */
    write_once(sizeof atomrt_cpu_features, &atomrt_cpu_features,
               CPU_DETECTED | (has_quadwords ? CPU_QUADWORDS : 0));
}
#endif
