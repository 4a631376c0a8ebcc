/* For Linux builds older than v7: detection, and a strong CAS from the kernel's weak one. */
#include "port.h"

#if PORT_DETECTS
#include "base/subword.h"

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

static uint64_t cas_pair(void *object, uint64_t expected, uint64_t desired)
{
    while (helper_cas_64(&expected, &desired, object) != 0) {
        /* This read can tear, so swap it for itself before reporting it. */
        uint64_t seen = read_once(8, object);
        if (seen != expected && helper_cas_64(&seen, &seen, object) == 0)
            return seen;
    }
    return expected;
}

uint64_t atomrt_arm_helper_cas(size_t width, void *object, uint64_t expected, uint64_t desired)
{
    if (width == 8)
        return cas_pair(object, expected, desired);
    struct subword part = subword_of(width, object);
    for (unsigned losses = 0;; losses++) {
        uint32_t word = (uint32_t)read_once(4, part.word);
        uint32_t seen = (word & part.mask) >> part.shift;
        uint32_t next = (word & ~part.mask) | ((uint32_t)desired << part.shift & part.mask);
        if (seen != expected || helper_cas_32(word, next, part.word) == 0)
            return seen;
        /* Only for a neighbour's change: a comparison that has failed returns at once. */
        if (((read_once(4, part.word) ^ word) & part.mask) == 0)
            spin_for(pauses_after(losses));
    }
}
#endif
