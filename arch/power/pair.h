/*
 * Relaxed accesses of 16 bytes, spelled out because whether a compiler inlines them depends on its
 * version and its flags: LQ, STQ, and a loop of LQARX and STQCX. They came with POWER8, so the
 * kernel is asked.
 */
#ifndef ATOMRT_ARCH_POWER_PAIR_H
#define ATOMRT_ARCH_POWER_PAIR_H

#define PORT_DETECTS 1
#define PORT_HAS_PAIRS
#define PAIR_WIDTH (cpu_has(CPU_QUADWORDS) ? 16 : 0)

enum { CPU_QUADWORDS = 1 << 1 };

#define POWER8(instructions) ".machine push\n\t.machine power8\n" instructions "\n\t.machine pop"

/* The instructions name an even register, which holds the high half, and imply the next. */
#define REGISTER_PAIR(name, even, odd, value) \
    register uint64_t name##_high __asm__(even) = (uint64_t)((wide_int)(value) >> 64); \
    register uint64_t name##_low __asm__(odd) = (uint64_t)(value)

/* LQARX is atomic by itself, so a mismatch leaves without storing. */
INLINE bool pair_compare_exchange(void *object, wide_int *expected, wide_int desired,
                                  enum order order)
{
    wide_int wanted = *expected;
    (void)order;
    REGISTER_PAIR(seen, "r8", "r9", 0);
    REGISTER_PAIR(next, "r10", "r11", desired);
    __asm__ volatile(POWER8("1: lqarx %0, 0, %6\n\t"
                            "cmpd %0, %4\n\t"
                            "bne 2f\n\t"
                            "cmpd %1, %5\n\t"
                            "bne 2f\n\t"
                            "stqcx. %2, 0, %6\n\t"
                            "bne- 1b\n"
                            "2:")
                     : "=&r"(seen_high), "=&r"(seen_low)
                     : "r"(next_high), "r"(next_low), "r"((uint64_t)(wanted >> 64)),
                       "r"((uint64_t)wanted), "r"(object)
                     : "memory", "cr0");
    *expected = (wide_int)seen_high << 64 | seen_low;
    return *expected == wanted;
}

INLINE wide_int pair_load(void *object, enum order order)
{
    (void)order;
    REGISTER_PAIR(seen, "r8", "r9", 0);
    __asm__ volatile(POWER8("lq %0, 0(%2)")
                     : "=&r"(seen_high), "=&r"(seen_low)
                     : "b"(object)
                     : "memory");
    return (wide_int)seen_high << 64 | seen_low;
}

INLINE void pair_store(void *object, wide_int desired, enum order order)
{
    (void)order;
    REGISTER_PAIR(next, "r10", "r11", desired);
    __asm__ volatile(POWER8("stq %0, 0(%2)")::"r"(next_high), "r"(next_low), "b"(object)
                     : "memory");
}

#endif
