/*
 * Updates with the A extension. Words use AMOs, and LR/SC for compare-and-swap. Bytes and halfwords
 * work on the word around them: one AMO for the bitwise operations, a masked LR/SC for the rest.
 * Every loop is short and has only base integer instructions, which guarantees it progress.
 *
 * A build for Zabha has AMOs for bytes and halfwords too, and one for Zacas has AMOCAS for every
 * width that has AMOs. Nothing is detected, since asking takes a system call, and the two ways mix.
 * A pair of registers stays on the table: no compiler inlines it, and a load by AMOCAS would fault
 * on read-only memory.
 */
#ifndef ATOMRT_ARCH_RISCV_AMO_H
#define ATOMRT_ARCH_RISCV_AMO_H

#include "base/subword.h"

#define PORT_HAS_UPDATE

#ifdef __riscv_zabha
#define ON_ZABHA(...) __VA_ARGS__
#define NARROWEST_AMO 1
#else
#define ON_ZABHA(...)
#define NARROWEST_AMO 4
#endif

#ifdef __riscv_zacas
#define ON_ZACAS(...) __VA_ARGS__
#else
#define ON_ZACAS(...)
#endif

#define PORT_BUILT_FEATURES ON_ZABHA("zabha", ) ON_ZACAS("zacas", )

/* Runs EMIT(suffix of an AMO, of LR, of SC, ...). */
#define BY_ORDER(order, EMIT, ...) \
    switch (order) { \
    case ORDER_RELAXED: EMIT("", "", "", __VA_ARGS__); break; \
    case ORDER_ACQUIRE: EMIT(".aq", ".aq", "", __VA_ARGS__); break; \
    case ORDER_RELEASE: EMIT(".rl", "", ".rl", __VA_ARGS__); break; \
    case ORDER_ACQ_REL: EMIT(".aqrl", ".aq", ".rl", __VA_ARGS__); break; \
    default: EMIT(".aqrl", ".aqrl", ".rl", __VA_ARGS__); \
    }

/* Runs EMIT(..., size suffix, ...) for a word or a doubleword. */
#define BY_WIDTH_AND_ORDER(EMIT, ...) \
    ON_RV64(if (width == 8) BY_ORDER(order, EMIT, ".d", __VA_ARGS__) else) \
    BY_ORDER(order, EMIT, ".w", __VA_ARGS__)

/* The same for every width that has AMOs. */
#define BY_AMO_WIDTH_AND_ORDER(EMIT, ...) \
    ON_ZABHA(if (width == 1) BY_ORDER(order, EMIT, ".b", __VA_ARGS__) else) \
    ON_ZABHA(if (width == 2) BY_ORDER(order, EMIT, ".h", __VA_ARGS__) else) \
    BY_WIDTH_AND_ORDER(EMIT, __VA_ARGS__)

/* LR.W sign-extends, so whatever is compared with its result must be extended too. */
INLINE unsigned long as_loaded(size_t width, wide_int value)
{
    return width == 8 ? (unsigned long)value : (unsigned long)(int32_t)value;
}

INLINE bool subword_compare_exchange(struct subword part, wide_int *expected, uint32_t desired,
                                     enum order order)
{
    unsigned long wanted = (unsigned long)*expected << part.shift;
    unsigned long seen;
    unsigned long scratch;
#define LOOP(amo, lr, sc, unused) \
    __asm__ volatile("1: lr.w" lr " %0, (%5)\n\t" \
                     "and %1, %0, %4\n\t" \
                     "bne %1, %2, 2f\n\t" \
                     "xor %1, %0, %3\n\t" \
                     "sc.w" sc " %1, %1, (%5)\n\t" \
                     "bnez %1, 1b\n" \
                     "2:" \
                     : "=&r"(seen), "=&r"(scratch) \
                     : "r"(wanted), "r"(wanted ^ (unsigned long)desired << part.shift), \
                       "r"((unsigned long)part.mask), "r"(part.word) \
                     : "memory")
    BY_ORDER(order, LOOP, )
#undef LOOP
    *expected = (seen & part.mask) >> part.shift;
    return (seen & part.mask) == wanted;
}

#ifdef __riscv_zacas
INLINE bool compare_exchange_by_amo(size_t width, void *object, wide_int *expected,
                                    wide_int desired, enum order order)
{
    wide_int wanted = *expected;
    unsigned long seen = (unsigned long)wanted;
    /* One that fails does not release, so it could pass a seq_cst store of the A6C mapping. */
    if (order == ORDER_SEQ_CST)
        port_fence(ORDER_SEQ_CST);
#define SINGLE(amo, lr, sc, size, unused) \
    __asm__ volatile("amocas" size amo " %0, %1, (%2)" \
                     : "+r"(seen) \
                     : "r"((unsigned long)desired), "r"(object) \
                     : "memory")
    BY_AMO_WIDTH_AND_ORDER(SINGLE, )
#undef SINGLE
    *expected = truncate_to(width, seen);
    return *expected == wanted;
}
#endif

INLINE bool port_compare_exchange(size_t width, void *object, wide_int *expected, wide_int desired,
                                  enum order order)
{
#ifdef __riscv_zacas
    if (width >= NARROWEST_AMO)
        return compare_exchange_by_amo(width, object, expected, desired, order);
#endif
    if (width < 4)
        return subword_compare_exchange(subword_of(width, object), expected,
                                        (uint32_t)truncate_to(width, desired), order);
    unsigned long wanted = as_loaded(width, *expected);
    unsigned long seen;
    unsigned long lost;
#define LOOP(amo, lr, sc, size, unused) \
    __asm__ volatile("1: lr" size lr " %0, (%4)\n\t" \
                     "bne %0, %2, 2f\n\t" \
                     "sc" size sc " %1, %3, (%4)\n\t" \
                     "bnez %1, 1b\n" \
                     "2:" \
                     : "=&r"(seen), "=&r"(lost) \
                     : "r"(wanted), "r"((unsigned long)desired), "r"(object) \
                     : "memory")
    BY_WIDTH_AND_ORDER(LOOP, )
#undef LOOP
    *expected = truncate_to(width, seen);
    return seen == wanted;
}

/* `operation` is one that an AMO does. */
INLINE unsigned long amo_update(enum operation operation, size_t width, void *object,
                                unsigned long operand, enum order order)
{
    unsigned long seen;
    (void)width;
#define SINGLE(amo, lr, sc, size, instruction) \
    __asm__ volatile(instruction size amo " %0, %1, (%2)" \
                     : "=r"(seen) \
                     : "r"(operand), "r"(object) \
                     : "memory")
    switch (operation) {
    case OP_ADD: BY_AMO_WIDTH_AND_ORDER(SINGLE, "amoadd") break;
    case OP_AND: BY_AMO_WIDTH_AND_ORDER(SINGLE, "amoand") break;
    case OP_OR: BY_AMO_WIDTH_AND_ORDER(SINGLE, "amoor") break;
    case OP_XOR: BY_AMO_WIDTH_AND_ORDER(SINGLE, "amoxor") break;
    default: BY_AMO_WIDTH_AND_ORDER(SINGLE, "amoswap")
    }
#undef SINGLE
    return seen;
}

INLINE uint32_t subword_update(enum operation operation, struct subword part, uint32_t operand,
                               enum order order)
{
    unsigned long shifted = operand << part.shift & part.mask;
    unsigned long seen;
    unsigned long next;
    /* Takes the bits under the mask from the result, and the neighbours from what was seen. */
#define LOOP(amo, lr, sc, compute) \
    __asm__ volatile("1: lr.w" lr " %0, (%4)\n\t" compute "\n\t" \
                     "xor %1, %1, %0\n\t" \
                     "and %1, %1, %3\n\t" \
                     "xor %1, %1, %0\n\t" \
                     "sc.w" sc " %1, %1, (%4)\n\t" \
                     "bnez %1, 1b" \
                     : "=&r"(seen), "=&r"(next) \
                     : "r"(shifted), "r"((unsigned long)part.mask), "r"(part.word) \
                     : "memory")
    switch (operation) {
    case OP_SWAP: BY_ORDER(order, LOOP, "mv %1, %2") break;
    case OP_ADD: BY_ORDER(order, LOOP, "add %1, %0, %2") break;
    case OP_AND: seen = amo_update(OP_AND, 4, part.word, shifted | ~part.mask, order); break;
    default: seen = amo_update(operation, 4, part.word, shifted, order);
    }
#undef LOOP
    return ((uint32_t)seen & part.mask) >> part.shift;
}

INLINE bool port_update(enum operation operation, size_t width, void *object, wide_int operand,
                        enum order order, wide_int *old)
{
    if (operation > OP_XOR)
        return false;
    unsigned long value = (unsigned long)(operation == OP_SUB ? -operand : operand);
    if (operation == OP_SUB)
        operation = OP_ADD;
    if (width < NARROWEST_AMO)
        *old = subword_update(operation, subword_of(width, object), (uint32_t)value, order);
    else
        *old = truncate_to(width, amo_update(operation, width, object, value, order));
    return true;
}

#endif
