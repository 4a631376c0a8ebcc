/* atomrt/atomrt.h */
#include "core/object.h"

EXPORT const char *atomrt_version(void)
{
    return ATOMRT_VERSION;
}

EXPORT const char *atomrt_backend(void)
{
    return PORT_NAME;
}

EXPORT const char *atomrt_cpu_feature(size_t index)
{
#if PORT_DETECTS
    detect_cpu_once();
    for (unsigned bit = 0; atomrt_cpu_feature_names[bit]; bit++)
        if (cpu_has(2U << bit) && index-- == 0)
            return atomrt_cpu_feature_names[bit];
    return NULL;
#else
    static const char *const built_for[] = {PORT_BUILT_FEATURES NULL};
    return index < COUNT_OF(built_for) ? built_for[index] : NULL;
#endif
}

EXPORT enum atomrt_mechanism atomrt_mechanism_for(size_t size, const volatile void *address)
{
    return atomrt_object_mechanism(size, address);
}

EXPORT const char *atomrt_mechanism_name(enum atomrt_mechanism mechanism)
{
    switch (mechanism) {
    case ATOMRT_NATIVE: return "native";
    case ATOMRT_WIDENED: return "widened";
    case ATOMRT_TABLE: return "table";
    case ATOMRT_REFUSED: return "refused";
    default: return "unknown";
    }
}

EXPORT int atomrt_prepare(void)
{
    detect_cpu_once();
    return atomrt_prepare_table();
}

EXPORT const char *atomrt_table_name(void)
{
    return atomrt_name_table();
}

EXPORT const char *atomrt_table_reason(void)
{
    return atomrt_explain_table();
}

EXPORT const char *atomrt_table_build(void)
{
    return atomrt_name_build();
}

EXPORT const char *atomrt_share(const char *name)
{
    return atomrt_share_table(name);
}
