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

/* Returns the old value. */
INLINE uint64_t exclusive_update_pair(enum operation operation, void *object, uint64_t operand)
{
    uint64_t seen;
    uint64_t next;
    uint32_t lost;
    if (operation == OP_SWAP) {
        __asm__ volatile(NEWER("1: ldrexd %0, %H0, [%3]\n\t"
                               "strexd %1, %2, %H2, [%3]\n\t"
                               "cmp %1, #0\n\t"
                               "bne 1b")
                         : "=&r"(seen), "=&r"(lost)
                         : "r"(operand), "r"(object)
                         : "memory", "cc");
        return seen;
    }
#define LOOP(compute) \
    __asm__ volatile(NEWER("1: ldrexd %0, %H0, [%4]\n\t" compute "\n\t" \
                           "strexd %2, %1, %H1, [%4]\n\t" \
                           "cmp %2, #0\n\t" \
                           "bne 1b") \
                     : "=&r"(seen), "=&r"(next), "=&r"(lost) \
                     : "r"(operand), "r"(object) \
                     : "memory", "cc")
#define BY_HALVES(low, high) low " %Q1, %Q0, %Q3\n\t" high " %R1, %R0, %R3"
    /* The subtraction compares the old value with the operand. */
#define KEEP_IF(condition) \
    BY_HALVES("subs", "sbcs") \
    "\n\t" \
    "mov %Q1, %Q0\n\t" \
    "mov %R1, %R0\n\t" \
    "b" condition " 2f\n\t" \
    "mov %Q1, %Q3\n\t" \
    "mov %R1, %R3\n" \
    "2:"
    switch (operation) {
    case OP_ADD: LOOP(BY_HALVES("adds", "adc")); break;
    case OP_SUB: LOOP(BY_HALVES("subs", "sbc")); break;
    case OP_AND: LOOP(BY_HALVES("and", "and")); break;
    case OP_OR: LOOP(BY_HALVES("orr", "orr")); break;
    case OP_XOR: LOOP(BY_HALVES("eor", "eor")); break;
    case OP_NAND: LOOP(BY_HALVES("and", "and") "\n\tmvn %Q1, %Q1\n\tmvn %R1, %R1"); break;
    case OP_MAX: LOOP(KEEP_IF("ge")); break;
    case OP_MIN: LOOP(KEEP_IF("lt")); break;
    case OP_UMAX: LOOP(KEEP_IF("hs")); break;
    default: LOOP(KEEP_IF("lo"));
    }
#undef KEEP_IF
#undef BY_HALVES
#undef LOOP
    return seen;
}
#endif

/* A mismatch leaves its difference in `lost`, and no CLREX, as in compilers' code. */
INLINE bool exclusive_cas(size_t width, void *object, wide_int *expected, wide_int desired)
{
    uint32_t lost;
#if EXCLUSIVE_WIDTHS & 8
    if (width == 8) {
        uint64_t pair;
        __asm__ volatile(NEWER("1: ldrexd %0, %H0, [%4]\n\t"
                               "subs %1, %Q0, %Q2\n\t"
                               "bne 2f\n\t"
                               "subs %1, %R0, %R2\n\t"
                               "bne 2f\n\t"
                               "strexd %1, %3, %H3, [%4]\n\t"
                               "cmp %1, #0\n\t"
                               "bne 1b\n"
                               "2:")
                         : "=&r"(pair), "=&r"(lost)
                         : "r"(*expected), "r"(desired), "r"(object)
                         : "memory", "cc");
        *expected = pair;
        return lost == 0;
    }
#endif
    uint32_t seen;
#define LOOP(size, unused) \
    __asm__ volatile(NEWER(".syntax unified\n" \
                           "1: ldrex" size " %0, [%4]\n\t" \
                           "subs %1, %0, %2\n\t" \
                           "bne 2f\n\t" \
                           "strex" size " %1, %3, [%4]\n\t" \
                           "cmp %1, #0\n\t" \
                           "bne 1b\n" \
                           "2:") \
                     : "=&l"(seen), "=&l"(lost) \
                     : "l"((uint32_t)*expected), "r"((uint32_t)desired), "r"(object) \
                     : "memory", "cc")
    BY_WIDTH(width, LOOP, )
#undef LOOP
    *expected = seen;
    return lost == 0;
}

/* Below 8 bytes, only for the operations up to OP_NAND. Returns the old value. */
INLINE wide_int exclusive_update(enum operation operation, size_t width, void *object,
                                 wide_int operand)
{
#if EXCLUSIVE_WIDTHS & 8
    if (width == 8)
        return exclusive_update_pair(operation, object, operand);
#endif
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
                     : "l"((uint32_t)operand), "r"(object) \
                     : "memory", "cc")
    switch (operation) {
    case OP_ADD: BY_WIDTH(width, LOOP, "adds %1, %0, %1") break;
    case OP_SUB: BY_WIDTH(width, LOOP, "subs %1, %0, %1") break;
    case OP_AND: BY_WIDTH(width, LOOP, "ands %1, %0") break;
    case OP_OR: BY_WIDTH(width, LOOP, "orrs %1, %0") break;
    case OP_XOR: BY_WIDTH(width, LOOP, "eors %1, %0") break;
    case OP_NAND: BY_WIDTH(width, LOOP, "ands %1, %0\n\tmvns %1, %1") break;
    default: BY_WIDTH(width, LOOP, "")
    }
#undef LOOP
    return seen;
}

#endif
