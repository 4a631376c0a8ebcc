/* Feature detection. LSX needs the kernel's support. SC.Q does not, and older kernels omit it. */
#include "base/questions.h"
#include "port.h"

enum { KERNEL_LSX = 1 << 4 };

unsigned atomrt_cpu_features;

const char *const atomrt_cpu_feature_names[] = {"lsx", "scq", NULL};

static bool has_working_scq(void)
{
    enum { FEATURE_WORD = 2, HAS_SCQ = 1 << 30 };
    unsigned long features;
    __asm__("cpucfg %0, %1" : "=r"(features) : "r"(FEATURE_WORD));
    if (!(features & HAS_SCQ))
        return false;
    /* With early firmware, the 2K3000 writes a wrong high half when the low one is zero. */
    _Alignas(16) wide_int trial = 0;
    pair_try_to_replace(&trial, 0, (wide_int)1 << 64);
    return trial == (wide_int)1 << 64;
}

void atomrt_detect_cpu(void)
{
    unsigned features = CPU_DETECTED;
    if (atomrt_capabilities(FIRST_CAPABILITIES) & KERNEL_LSX)
        features |= CPU_LSX | (has_working_scq() ? CPU_SCQ : 0);
    /* Racing threads write the same value. */
    write_once(sizeof atomrt_cpu_features, &atomrt_cpu_features, features);
}
