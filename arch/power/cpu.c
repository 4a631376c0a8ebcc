/* Feature detection, from the kernel's list. */
#include "port.h"

#include <errno.h>
#include <sys/auxv.h>

#define KERNEL_ISA_2_07 0x80000000UL

unsigned atomrt_cpu_features;

const char *const atomrt_cpu_feature_names[] = {"quadword-atomics", NULL};

void atomrt_detect_cpu(void)
{
    int saved_errno = errno;
    bool has_quadwords = getauxval(AT_HWCAP2) & KERNEL_ISA_2_07;
    errno = saved_errno;
    /* Racing threads write the same value. */
    write_once(sizeof atomrt_cpu_features, &atomrt_cpu_features,
               CPU_DETECTED | (has_quadwords ? CPU_QUADWORDS : 0));
}
