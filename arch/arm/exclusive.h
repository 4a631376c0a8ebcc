/* Relaxed operations with LDREX and STREX. Each loop retries by itself, so the CAS is strong. */
#ifndef ATOMRT_ARCH_ARM_EXCLUSIVE_H
#define ATOMRT_ARCH_ARM_EXCLUSIVE_H

/* Runs EMIT(size suffix, ...). */
#define BY_WIDTH(width, EMIT, ...) \
    switch (width) { \
    case 1: EMIT("b", __VA_ARGS__); break; \
    case 2: EMIT("h", __VA_ARGS__); break; \
    default: EMIT("", __VA_ARGS__); \
    }

#if EXCLUSIVE_WIDTHS & 8
/* Unlike AArch64's LDXP, this is atomic without a store. */
INLINE uint64_t exclusive_load_pair(void *object)
{
    uint64_t value;
    __asm__ volatile(NEWER("ldrexd %0, %H0, [%1]") : "=&r"(value) : "r"(object) : "memory");
    return value;
}
#endif

/* Returns what it saw. A mismatch leaves without CLREX, as compilers' code does. */
INLINE wide_int exclusive_cas(size_t width, void *object, wide_int expected, wide_int desired)
{
    uint32_t lost;
#if EXCLUSIVE_WIDTHS & 8
    if (width == 8) {
        uint64_t pair;
        __asm__ volatile(NEWER("1: ldrexd %0, %H0, [%4]\n\t"
                               "cmp %Q0, %Q2\n\t"
                               "bne 2f\n\t"
                               "cmp %R0, %R2\n\t"
                               "bne 2f\n\t"
                               "strexd %1, %3, %H3, [%4]\n\t"
                               "cmp %1, #0\n\t"
                               "bne 1b\n"
                               "2:")
                         : "=&r"(pair), "=&r"(lost)
                         : "r"(expected), "r"(desired), "r"(object)
                         : "memory", "cc");
        return pair;
    }
#endif
    uint32_t seen;
#define LOOP(size, unused) \
    __asm__ volatile(NEWER("1: ldrex" size " %0, [%4]\n\t" \
                           "cmp %0, %2\n\t" \
                           "bne 2f\n\t" \
                           "strex" size " %1, %3, [%4]\n\t" \
                           "cmp %1, #0\n\t" \
                           "bne 1b\n" \
                           "2:") \
                     : "=&r"(seen), "=&l"(lost) \
                     : "r"((uint32_t)expected), "r"((uint32_t)desired), "r"(object) \
                     : "memory", "cc")
    BY_WIDTH(width, LOOP, )
#undef LOOP
    return seen;
}

/* For up to 4 bytes, and the operations up to OP_XOR. Returns the old value. */
INLINE uint32_t exclusive_update(enum operation operation, size_t width, void *object,
                                 uint32_t operand)
{
    uint32_t seen;
    uint32_t next;
    uint32_t lost;
    /* Low registers and the two-operand, flag-setting forms, which are all that Cortex-M23 has. */
#define LOOP(size, compute) \
    __asm__ volatile(NEWER(".syntax unified\n" \
                           "1: ldrex" size " %0, [%4]\n\t" \
                           "movs %1, %3\n\t" compute "\n\t" \
                           "strex" size " %2, %1, [%4]\n\t" \
                           "cmp %2, #0\n\t" \
                           "bne 1b") \
                     : "=&l"(seen), "=&l"(next), "=&l"(lost) \
                     : "l"(operand), "r"(object) \
                     : "memory", "cc")
    switch (operation) {
    case OP_ADD: BY_WIDTH(width, LOOP, "adds %1, %0, %1") break;
    case OP_SUB: BY_WIDTH(width, LOOP, "subs %1, %0, %1") break;
    case OP_AND: BY_WIDTH(width, LOOP, "ands %1, %0") break;
    case OP_OR: BY_WIDTH(width, LOOP, "orrs %1, %0") break;
    case OP_XOR: BY_WIDTH(width, LOOP, "eors %1, %0") break;
    default: BY_WIDTH(width, LOOP, "")
    }
#undef LOOP
    return seen;
}

#endif
