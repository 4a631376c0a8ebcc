/* Linux's user helpers, which GCC's inline code for ARMv5 calls too. */
#ifndef ATOMRT_ARCH_ARM_HELPERS_H
#define ATOMRT_ARCH_ARM_HELPERS_H

#define HELPER_VERSION (*(const volatile int32_t *)0xffff0ffc)
#define helper_barrier ((void (*)(void))0xffff0fa0)

/* These return 0 on success, and do not say what they saw. */
#define helper_cas_32 ((int (*)(uint32_t, uint32_t, void *))0xffff0fc0)
#define helper_cas_64 ((int (*)(const uint64_t *, const uint64_t *, void *))0xffff0f60)

enum { FIRST_VERSION_WITH_CAS_64 = 5 };

/* A strong compare-and-swap. Returns what it saw. */
HIDDEN uint64_t atomrt_arm_helper_cas(size_t width, void *object, uint64_t expected,
                                      uint64_t desired);

#endif
