/*
 * Sixteen bytes. Updates use CASP, or an exclusive pair before LSE. LDXP alone can tear, and only a
 * successful store proves that it did not, so a load and a failing comparison write back what they
 * read. With LSE2, LDP and STP are atomic and a load writes nothing. LSE128 has an exchange, an or
 * and an and. src/abi/aarch64.S stands in for most of this in the sized calls.
 */
#ifndef ATOMRT_ARCH_AARCH64_PAIR_H
#define ATOMRT_ARCH_AARCH64_PAIR_H

/* In address order, which is register order whatever the endianness. */
union pair {
    wide_int whole;
    uint64_t half[2];
};

INLINE wide_int pair_casp(void *object, union pair expected, union pair desired, enum order order)
{
    /* Each pair must start at an even register, which no constraint can ask for. */
    register uint64_t seen0 __asm__("x8") = expected.half[0];
    register uint64_t seen1 __asm__("x9") = expected.half[1];
    register uint64_t next0 __asm__("x10") = desired.half[0];
    register uint64_t next1 __asm__("x11") = desired.half[1];
#define SINGLE(a, l, unused) \
    __asm__ volatile(WITH_LSE "casp" a l " %0, %1, %2, %3, [%4]" \
                     : "+r"(seen0), "+r"(seen1) \
                     : "r"(next0), "r"(next1), "r"(object) \
                     : "memory")
    BY_ORDER(order, SINGLE, )
#undef SINGLE
    return (union pair){.half = {seen0, seen1}}.whole;
}

INLINE wide_int pair_exclusive_cas(void *object, union pair expected, union pair desired,
                                   enum order order)
{
    union pair seen;
    union pair next;
    uint32_t lost;
#define LOOP(a, l, unused) \
    __asm__ volatile("1: ld" a "xp %0, %1, [%9]\n\t" \
                     "cmp %0, %5\n\t" \
                     "ccmp %1, %6, #0, eq\n\t" \
                     "csel %2, %7, %0, eq\n\t" \
                     "csel %3, %8, %1, eq\n\t" \
                     "st" l "xp %w4, %2, %3, [%9]\n\t" \
                     "cbnz %w4, 1b" \
                     : "=&r"(seen.half[0]), "=&r"(seen.half[1]), "=&r"(next.half[0]), \
                       "=&r"(next.half[1]), "=&r"(lost) \
                     : "r"(expected.half[0]), "r"(expected.half[1]), "r"(desired.half[0]), \
                       "r"(desired.half[1]), "r"(object) \
                     : "memory", "cc")
    BY_ORDER(order, LOOP, )
#undef LOOP
    return seen.whole;
}

INLINE bool pair_compare_exchange(void *object, wide_int *expected, wide_int desired,
                                  enum order order)
{
    union pair wanted = {*expected};
    *expected = LIKELY(cpu_has(CPU_LSE))
                    ? pair_casp(object, wanted, (union pair){desired}, order)
                    : pair_exclusive_cas(object, wanted, (union pair){desired}, order);
    return *expected == wanted.whole;
}

INLINE bool pair_update(enum operation operation, void *object, wide_int operand, enum order order,
                        wide_int *old)
{
    if ((operation != OP_SWAP && operation != OP_OR && operation != OP_AND) || !cpu_has(CPU_LSE128))
        return false;
    /* Assemblers before binutils 2.42 lack the instructions, so the registers are fixed. */
    enum { SWPP = 0x19208000, LDSETP = 0x19203000, LDCLRP = 0x19201000 };
    union pair value = {operation == OP_AND ? ~operand : operand};
    register uint64_t first __asm__("x8") = value.half[0];
    register uint64_t second __asm__("x9") = value.half[1];
    register void *address __asm__("x10") = object;
#define SINGLE(a, l, instruction) \
    __asm__ volatile(".inst %c3 | %c4 << 23 | %c5 << 22 | 9 << 16 | 10 << 5 | 8" \
                     : "+r"(first), "+r"(second) \
                     : "r"(address), "i"(instruction), "i"(sizeof(a) > 1), "i"(sizeof(l) > 1) \
                     : "memory")
    switch (operation) {
    case OP_SWAP: BY_ORDER(order, SINGLE, SWPP) break;
    case OP_OR: BY_ORDER(order, SINGLE, LDSETP) break;
    default: BY_ORDER(order, SINGLE, LDCLRP)
    }
#undef SINGLE
    *old = (union pair){.half = {first, second}}.whole;
    return true;
}

INLINE bool pair_moves_are_atomic(void)
{
    return cpu_has(CPU_LSE2 | CPU_PAIR_MOVES);
}

INLINE wide_int pair_move_in(void *object)
{
    union pair seen;
    __asm__ volatile("ldp %0, %1, [%2]"
                     : "=r"(seen.half[0]), "=r"(seen.half[1])
                     : "r"(object)
                     : "memory");
    return seen.whole;
}

INLINE wide_int pair_load(void *object, enum order order)
{
    wide_int seen = 0;
    if (!pair_moves_are_atomic()) {
        pair_compare_exchange(object, &seen, 0, order == ORDER_RELAXED ? order : ORDER_ACQUIRE);
        return seen;
    }
    if (order == ORDER_SEQ_CST) {
        /* Keeps the LDP behind an earlier store-release. */
        uint64_t scratch;
        __asm__ volatile("ldar %0, [%1]" : "=r"(scratch) : "r"(object) : "memory");
    }
    seen = pair_move_in(object);
    if (order != ORDER_RELAXED)
        port_fence(ORDER_ACQUIRE);
    return seen;
}

INLINE void pair_store(void *object, wide_int desired, enum order order)
{
    union pair next = {desired};
    port_fence(order);
    __asm__ volatile("stp %0, %1, [%2]" ::"r"(next.half[0]), "r"(next.half[1]), "r"(object)
                     : "memory");
    /* STP is no store-release, so a later LDAR would not wait for it. */
    if (order == ORDER_SEQ_CST)
        port_fence(ORDER_SEQ_CST);
}

#endif
