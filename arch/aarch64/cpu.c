/*
 * Feature detection, from the kernel's list of what every core has. Without a list the exclusives
 * serve, and they are atomic against LSE's instructions too.
 */
#include "base/questions.h"
#include "port.h"

enum { KERNEL_ATOMICS = 1 << 8, KERNEL_USCAT = 1 << 25 };
#define KERNEL_POE (UINT64_C(1) << 63) /* in the second list */

unsigned atomrt_cpu_features;

const char *const atomrt_cpu_feature_names[] = {"lse", "lse2", NULL};

void atomrt_detect_cpu(void)
{
    unsigned long capabilities = atomrt_capabilities(FIRST_CAPABILITIES);
    /* Racing threads write the same value. */
    port_store(sizeof atomrt_cpu_features, &atomrt_cpu_features,
               CPU_DETECTED | (capabilities & KERNEL_ATOMICS ? CPU_LSE : 0) |
                   (capabilities & KERNEL_USCAT ? CPU_LSE2 : 0) |
                   (atomrt_capabilities(SECOND_CAPABILITIES) & KERNEL_POE ? CPU_KEYS : 0),
               ORDER_RELAXED);
}
