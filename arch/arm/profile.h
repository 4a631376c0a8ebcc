/* Which instructions this build may use, and which it has to ask the kernel about. */
#ifndef ATOMRT_ARCH_ARM_PROFILE_H
#define ATOMRT_ARCH_ARM_PROFILE_H

#if defined(__ARM_ARCH_PROFILE) && __ARM_ARCH_PROFILE == 'M'
#define IS_M_PROFILE 1
#else
#define IS_M_PROFILE 0
#endif

enum { CPU_EXCLUSIVES = 1 << 1, CPU_DMB = 1 << 2, CPU_HELPER_64 = 1 << 3, CPU_VFP = 1 << 4 };

/* Newer CPUs never reach it, but without optimisation it would still be assembled. */
#if IS_M_PROFILE || __ARM_ARCH >= 7
#define CP15_BARRIER() __builtin_unreachable()
#else
#define CP15_BARRIER() __asm__ volatile("mcr p15, 0, %0, c7, c10, 5" ::"r"(0) : "memory")
#endif

#if SYSTEM_IS_HOSTED && __ARM_ARCH < 7
/* Such a build also runs on newer CPUs, whose kernels may lack the helpers or trap CP15. */
#define PORT_DETECTS 1
#define PORT_SHARES_SYNC 1
#define PORT_RARE_WIDTHS (1 | 2)
#define EXCLUSIVE_WIDTHS (1 | 2 | 4 | 8)

#if __ARM_ARCH == 6
#define NEWER(instructions) ".arch armv7-a\n" instructions "\n\t.arch armv6kz"
#elif __ARM_ARCH == 5
#define NEWER(instructions) ".arch armv7-a\n" instructions "\n\t.arch armv5te"
#else
#define NEWER(instructions) ".arch armv7-a\n" instructions "\n\t.arch armv4t"
#endif

/*
 * Each operation asks once, since every barrier would make the compiler read the word again. Even a
 * fence depends on the answer, so this detects by itself. But 8 bytes are native only afterwards.
 */
INLINE unsigned features_for(size_t width)
{
    if (width < 8 && UNLIKELY(!cpu_has(CPU_DETECTED)))
        atomrt_detect_cpu();
    return atomrt_cpu_features;
}
#else
#define PORT_DETECTS 0
#define NEWER(instructions) instructions
#define features_for(width) (CPU_EXCLUSIVES | CPU_DMB)

/* Plain v6 has only the word form. Firmware for it masks interrupts throughout. */
#if defined(__ARM_FEATURE_LDREX) && (__ARM_FEATURE_LDREX & 1) && !defined(ATOMRT_NO_EXCLUSIVES)
#define EXCLUSIVE_WIDTHS __ARM_FEATURE_LDREX
#else
#define EXCLUSIVE_WIDTHS 0
#endif
#endif

#if IS_M_PROFILE
#define BARRIER() __asm__ volatile("dmb sy" ::: "memory")
#elif SYSTEM_IS_HOSTED || __ARM_ARCH >= 7
#define BARRIER() __asm__ volatile(NEWER("dmb ish")::: "memory")
#elif __ARM_ARCH == 6
#define BARRIER() CP15_BARRIER()
#else
#define BARRIER() compiler_barrier()
#endif

#endif
