/*
 * Sixteen bytes. Loads and stores are LSX's VLD and VST, between the barriers that GCC gives them.
 * A compare-and-swap is a loop of LL.D, LD.D and SC.Q, which is seq_cst if it succeeds.
 *
 * Assemblers before binutils 2.42 lack these instructions, so they are written as numbers, with
 * fixed registers.
 */
#ifndef ATOMRT_ARCH_LOONGARCH_PAIR_H
#define ATOMRT_ARCH_LOONGARCH_PAIR_H

/* DBAR's hints, named for what they order. A CPU that does not know one makes a full barrier. */
enum {
    ALL_THEN_READS = 0x11,
    ALL_THEN_WRITES = 0x12,
    READS_THEN_ALL = 0x14,
    WRITES_THEN_ALL = 0x18,
    READS_OF_ONE_PLACE = 0x700 /* which the LA464 would otherwise reorder */
};

#define DBAR(hint) __asm__ volatile("dbar %0" ::"i"(hint) : "memory")

#define OPERANDS(object, value) \
    register void *address __asm__("$a0") = (object); \
    register uint64_t low __asm__("$a1") = (uint64_t)(value); \
    register uint64_t high __asm__("$a2") = (uint64_t)((wide_int)(value) >> 64)

/* $vr0 includes $f0, of which a compiler without floating point does not know. */
#if __loongarch_frlen
#define VECTOR_CLOBBERS "$f0", "memory"
#else
#define VECTOR_CLOBBERS "memory"
#endif

INLINE wide_int pair_load(void *object, enum order order)
{
    if (order == ORDER_SEQ_CST)
        DBAR(ALL_THEN_READS);
    OPERANDS(object, 0);
    __asm__ volatile(".word 0x2c000080 # vld $vr0, $a0, 0\n\t"
                     ".word 0x72eff005 # vpickve2gr.d $a1, $vr0, 0\n\t"
                     ".word 0x72eff406 # vpickve2gr.d $a2, $vr0, 1"
                     : "=r"(low), "=r"(high)
                     : "r"(address)
                     : VECTOR_CLOBBERS);
    wide_int seen = (wide_int)high << 64 | low;
    if (order == ORDER_RELAXED)
        DBAR(READS_OF_ONE_PLACE);
    else
        DBAR(READS_THEN_ALL);
    return seen;
}

INLINE void pair_store(void *object, wide_int desired, enum order order)
{
    if (order != ORDER_RELAXED)
        DBAR(ALL_THEN_WRITES);
    OPERANDS(object, desired);
    __asm__ volatile(".word 0x729f0ca0 # vreplgr2vr.d $vr0, $a1\n\t"
                     ".word 0x72ebf4c0 # vinsgr2vr.d $vr0, $a2, 1\n\t"
                     ".word 0x2c400080 # vst $vr0, $a0, 0"
                     :
                     : "r"(address), "r"(low), "r"(high)
                     : VECTOR_CLOBBERS);
    if (order == ORDER_SEQ_CST)
        DBAR(WRITES_THEN_ALL);
}

/* The halves are read apart, so a failure says nothing certain about the object. */
INLINE bool pair_try_to_replace(void *object, wide_int expected, wide_int desired)
{
    OPERANDS(object, desired);
    register uint64_t written __asm__("$a3");
    uint64_t difference;
    __asm__ volatile("1: ll.d $a3, $a0, 0\n\t"
                     "dbar %[hint]\n\t"
                     "ld.d %[difference], $a0, 8\n\t"
                     "xor $a3, $a3, %[first]\n\t"
                     "xor %[difference], %[difference], %[second]\n\t"
                     "or %[difference], %[difference], $a3\n\t"
                     "bnez %[difference], 2f\n\t"
                     "move $a3, $a1\n\t"
                     ".word 0x38571887 # sc.q $a3, $a2, $a0\n\t"
                     "beqz $a3, 1b\n"
                     "2:"
                     : "=&r"(written), [difference] "=&r"(difference)
                     : "r"(address), "r"(low), "r"(high), [first] "r"((uint64_t)expected),
                       [second] "r"((uint64_t)(expected >> 64)), [hint] "i"(READS_OF_ONE_PLACE)
                     : "memory");
    return difference == 0;
}

INLINE bool pair_compare_exchange(void *object, wide_int *expected, wide_int desired,
                                  enum order order)
{
    wide_int wanted = *expected;
    while (UNLIKELY(!pair_try_to_replace(object, wanted, desired))) {
        /* Only a load can confirm a mismatch, and it carries the failure order. */
        *expected = pair_load(object, reading_part(order));
        if (*expected != wanted)
            return false;
    }
    return true;
}

#undef OPERANDS

#endif
