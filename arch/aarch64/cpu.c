/* Feature detection, from the kernel's list of what every core has. */
#include "port.h"

#include <errno.h>
#include <sys/auxv.h>

enum { KERNEL_ATOMICS = 1 << 8, KERNEL_USCAT = 1 << 25 };

unsigned atomrt_cpu_features;

const char *const atomrt_cpu_feature_names[] = {"lse", "lse2", NULL};

void atomrt_detect_cpu(void)
{
    int saved_errno = errno;
    unsigned long capabilities = getauxval(AT_HWCAP);
    errno = saved_errno;
    /* Racing threads write the same value. */
    port_store(sizeof atomrt_cpu_features, &atomrt_cpu_features,
               CPU_DETECTED | (capabilities & KERNEL_ATOMICS ? CPU_LSE : 0) |
                   (capabilities & KERNEL_USCAT ? CPU_LSE2 : 0),
               ORDER_RELAXED);
}
