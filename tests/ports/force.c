/*
 * Linked with libatomic.a, this replaces detection with the feature names in ATOMRT_TEST_FEATURES.
 */
#include <stdlib.h>
#include <string.h>

extern unsigned atomrt_cpu_features __attribute__((weak));
extern const char *const atomrt_cpu_feature_names[] __attribute__((weak));

static unsigned bit_named(const char *name)
{
    for (unsigned i = 0; atomrt_cpu_feature_names[i]; i++)
        if (strcmp(atomrt_cpu_feature_names[i], name) == 0)
            return 2U << i;
    abort();
}

static __attribute__((constructor)) void force_features(void)
{
    char *names = getenv("ATOMRT_TEST_FEATURES");
    if (!names)
        return;
    atomrt_cpu_features = 1;
    for (const char *name = strtok(names, ","); name; name = strtok(NULL, ","))
        atomrt_cpu_features |= bit_named(name);
}
