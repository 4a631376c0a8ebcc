/*
 * The table that docs/guarantees.md promises this process, worked out without the library. A test
 * that asked the library would merely skip if the restartable table were lost.
 */
#ifndef TESTS_SUPPORT_EXPECTED_TABLE_H
#define TESTS_SUPPORT_EXPECTED_TABLE_H

#if defined(__linux__) && defined(__LP64__) && (defined(__x86_64__) || defined(__aarch64__)) && \
    !defined(__ANDROID__) && !defined(ATOMRT_OS_POSIX) && !defined(ATOMRT_PORT_GENERIC)

#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <sys/utsname.h>

#ifdef __x86_64__
#include <cpuid.h>
#endif

extern const unsigned registered_rseq_size __asm__("__rseq_size") __attribute__((weak));

static inline bool kernel_is_at_least(long major, long minor)
{
    struct utsname system;
    char *rest;
    if (uname(&system) != 0)
        abort();
    long own_major = strtol(system.release, &rest, 10);
    return own_major > major || (own_major == major && strtol(rest + 1, NULL, 10) >= minor);
}

static inline const char *expected_table(void)
{
#ifdef __x86_64__
    unsigned unused;
    unsigned features;
    __cpuid(1, unused, unused, features, unused);
    bool suits = features & bit_CMPXCHG16B;
#else
    bool suits = !kernel_is_at_least(6, 19) || kernel_is_at_least(7, 1);
#endif
    const char *setting = getenv("ATOMRT_TABLE");
    return suits && kernel_is_at_least(5, 10) && &registered_rseq_size && registered_rseq_size &&
                   !(setting && strcmp(setting, "portable") == 0)
               ? "restartable"
               : "portable";
}

#else

#define expected_table() "portable"

#endif

#endif
