/* Feature detection, for Linux builds older than v7. */
#include "port.h"

#if PORT_DETECTS
#include <errno.h>
#include <sys/auxv.h>

/* The thread register came with v6K, as did the byte and doubleword exclusives. */
enum { KERNEL_VFP = 1 << 6, KERNEL_TLS = 1 << 15 };

unsigned atomrt_cpu_features;

const char *const atomrt_cpu_feature_names[] = {"exclusives", "dmb", "kernel-cmpxchg64", "vfp",
                                                NULL};

void atomrt_detect_cpu(void)
{
    int saved_errno = errno;
    unsigned long capabilities = getauxval(AT_HWCAP);
    const char *platform = (const char *)getauxval(AT_PLATFORM); /* such as "v7l" */
    errno = saved_errno;

    unsigned features = CPU_DETECTED | (capabilities & KERNEL_VFP ? CPU_VFP : 0);
    if (platform && platform[0] == 'v' && platform[1] >= '7')
        features |= CPU_EXCLUSIVES | CPU_DMB;
    else if (capabilities & KERNEL_TLS)
        features |= CPU_EXCLUSIVES;
    else if (HELPER_VERSION >= FIRST_VERSION_WITH_CAS_64)
        features |= CPU_HELPER_64;
    /* Racing threads write the same value. */
    write_once(sizeof atomrt_cpu_features, &atomrt_cpu_features, features);
}
#endif
