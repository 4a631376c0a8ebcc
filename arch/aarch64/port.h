/*
 * AArch64, as Arm's atomics ABI (atomicsabi64) maps it.
 *
 * Loads and stores are LDR, LDAR, STR and STLR. Updates are single LSE instructions where the
 * kernel reports them, and exclusive loops otherwise; the two mix freely on one object. An acquire
 * adds A to the instruction and a release adds L. seq_cst needs no more than acq_rel, because an
 * LDAR never passes an earlier STLR.
 *
 * Sixteen bytes are native on every CPU, since Clang inlines them: see pair.h.
 */
#ifndef ATOMRT_ARCH_AARCH64_PORT_H
#define ATOMRT_ARCH_AARCH64_PORT_H

#include "base/port_terms.h"

#define PORT_NAME "aarch64"
#define PORT_DETECTS 1
#define PORT_TUNED_WIDTHS (1 | 2 | 4 | 8 | 16)
#define PORT_HAS_UPDATE
#define PORT_HAS_GUESS
#define PORT_HAS_GUARD
#define PORT_STORES_BY_EXCHANGE
#define PORT_HAS_STORE_FENCE
#define PORT_HAS_PAUSE
#define PORT_HAS_THREAD_ID
#define PORT_MOVES_MISALIGNED_VECTORS

enum {
    CPU_LSE = 1 << 1,
    CPU_LSE2 = 1 << 2,
    CPU_LSE128 = 1 << 3,
    CPU_PAIR_MOVES = 1 << 4, /* without LSE2, an aligned LDP or STP is atomic all the same */
    CPU_KEYS = 1 << 5 /* protection keys; it has no name, since it changes no atomic instruction */
};

/*
 * For src/abi/aarch64.S, which leaves to C any object whose address has one of these bits. They are
 * those of any address until atomrt_lower_guard. Then they are those of a misaligned one, and the
 * CPU's features in three bits that no user address has. So one word answers every question.
 */
extern HIDDEN uintptr_t atomrt_pair_guard;
enum { GUARD_LSE = 52, GUARD_PAIR_MOVES, GUARD_LSE128 };
HIDDEN COLD void atomrt_lower_guard(void);

#define WITH_LSE ".arch_extension lse\n\t"

/* Runs EMIT(acquire letter, release letter, ...). */
#define BY_ORDER(order, EMIT, ...) \
    switch (order) { \
    case ORDER_RELAXED: EMIT("", "", __VA_ARGS__); break; \
    case ORDER_ACQUIRE: EMIT("a", "", __VA_ARGS__); break; \
    case ORDER_RELEASE: EMIT("", "l", __VA_ARGS__); break; \
    default: EMIT("a", "l", __VA_ARGS__); \
    }

/* Runs EMIT(size suffix, register prefix, ...). */
#define BY_WIDTH(width, EMIT, ...) \
    switch (width) { \
    case 1: EMIT("b", "w", __VA_ARGS__); break; \
    case 2: EMIT("h", "w", __VA_ARGS__); break; \
    case 4: EMIT("", "w", __VA_ARGS__); break; \
    default: EMIT("", "x", __VA_ARGS__); \
    }

#define THEN_BY_ORDER(size, reg, order, EMIT, ...) BY_ORDER(order, EMIT, size, reg, __VA_ARGS__)
#define BY_WIDTH_AND_ORDER(...) BY_WIDTH(width, THEN_BY_ORDER, order, __VA_ARGS__)

INLINE struct widths port_widths(void)
{
    /* Before LSE2 a 16-byte load may write, and released instances lock what lies inside. */
    return (struct widths){.native = 1 | 2 | 4 | 8 | 16,
                           .blocks = cpu_has(CPU_LSE2) ? 4 | 8 | 16 : 4 | 8};
}

INLINE void port_fence(enum order order)
{
    if (order == ORDER_ACQUIRE)
        __asm__ volatile("dmb ishld" ::: "memory");
    else if (order != ORDER_RELAXED)
        __asm__ volatile("dmb ish" ::: "memory");
}

INLINE void port_store_fence(void)
{
    __asm__ volatile("dmb ishst" ::: "memory");
}

#include "pair.h"

INLINE wide_int port_load(size_t width, void *object, enum order order)
{
    if (width == 16)
        return pair_load(object, order);
    uint64_t value;
#define LOAD(size, reg, instruction) \
    __asm__ volatile(instruction size " %" reg "0, [%1]" : "=r"(value) : "r"(object) : "memory")
    if (order == ORDER_RELAXED)
        BY_WIDTH(width, LOAD, "ldr")
    else
        BY_WIDTH(width, LOAD, "ldar")
#undef LOAD
    return value;
}

INLINE wide_int port_guess(size_t width, void *object)
{
    return width == 16 ? pair_move_in(object) : port_load(width, object, ORDER_RELAXED);
}

INLINE bool port_stores_by_exchange(size_t width, const void *object)
{
    (void)object;
    return width == 16 && !pair_moves_are_atomic();
}

INLINE void port_store(size_t width, void *object, wide_int desired, enum order order)
{
#define STORE(size, reg, instruction) \
    __asm__ volatile(instruction size " %" reg "0, [%1]" ::"r"((uint64_t)desired), "r"(object) \
                     : "memory")
    if (width == 16)
        pair_store(object, desired, order);
    else if (order == ORDER_RELAXED)
        BY_WIDTH(width, STORE, "str")
    else
        BY_WIDTH(width, STORE, "stlr")
#undef STORE
}

INLINE bool port_compare_exchange(size_t width, void *object, wide_int *expected, wide_int desired,
                                  enum order order)
{
    if (width == 16)
        return pair_compare_exchange(object, expected, desired, order);
    uint64_t wanted = (uint64_t)*expected;
    uint64_t seen = wanted;
    uint32_t lost;
#define SINGLE(a, l, size, reg, unused) \
    __asm__ volatile(WITH_LSE "cas" a l size " %" reg "0, %" reg "1, [%2]" \
                     : "+r"(seen) \
                     : "r"((uint64_t)desired), "r"(object) \
                     : "memory")
#define LOOP(a, l, size, reg, unused) \
    __asm__ volatile("1: ld" a "xr" size " %" reg "0, [%4]\n\t" \
                     "cmp %" reg "0, %" reg "2\n\t" \
                     "b.ne 2f\n\t" \
                     "st" l "xr" size " %w1, %" reg "3, [%4]\n\t" \
                     "cbnz %w1, 1b\n" \
                     "2:" \
                     : "=&r"(seen), "=&r"(lost) \
                     : "r"(wanted), "r"((uint64_t)desired), "r"(object) \
                     : "memory", "cc")
    if (LIKELY(cpu_has(CPU_LSE)))
        BY_WIDTH_AND_ORDER(SINGLE, )
    else
        BY_WIDTH_AND_ORDER(LOOP, )
#undef SINGLE
#undef LOOP
    *expected = seen;
    return seen == wanted;
}

INLINE bool update_with_lse(enum operation operation, size_t width, void *object, uint64_t operand,
                            enum order order, wide_int *old)
{
    /* The result has a real register: a read into the zero register may pass a later fence. */
    uint64_t seen;
#define SINGLE(a, l, size, reg, instruction, value) \
    __asm__ volatile(WITH_LSE instruction a l size " %" reg "1, %" reg "0, [%2]" \
                     : "=r"(seen) \
                     : "r"(value), "r"(object) \
                     : "memory")
    switch (operation) {
    case OP_SWAP: BY_WIDTH_AND_ORDER(SINGLE, "swp", operand) break;
    case OP_ADD: BY_WIDTH_AND_ORDER(SINGLE, "ldadd", operand) break;
    case OP_SUB: BY_WIDTH_AND_ORDER(SINGLE, "ldadd", -operand) break;
    case OP_AND: BY_WIDTH_AND_ORDER(SINGLE, "ldclr", ~operand) break;
    case OP_OR: BY_WIDTH_AND_ORDER(SINGLE, "ldset", operand) break;
    case OP_XOR: BY_WIDTH_AND_ORDER(SINGLE, "ldeor", operand) break;
    default: return false;
    }
#undef SINGLE
    *old = seen;
    return true;
}

INLINE bool update_exclusively(enum operation operation, size_t width, void *object,
                               uint64_t operand, enum order order, wide_int *old)
{
    uint64_t seen;
    uint64_t next;
    uint32_t lost;
#define LOOP(a, l, size, reg, compute) \
    __asm__ volatile("1: ld" a "xr" size " %" reg "0, [%4]\n\t" compute "\n\t" \
                     "st" l "xr" size " %w2, %" reg "1, [%4]\n\t" \
                     "cbnz %w2, 1b" \
                     : "=&r"(seen), "=&r"(next), "=&r"(lost) \
                     : "r"(operand), "r"(object) \
                     : "memory")
    switch (operation) {
    case OP_SWAP: BY_WIDTH_AND_ORDER(LOOP, "mov %1, %3") break;
    case OP_ADD: BY_WIDTH_AND_ORDER(LOOP, "add %1, %0, %3") break;
    case OP_SUB: BY_WIDTH_AND_ORDER(LOOP, "sub %1, %0, %3") break;
    case OP_AND: BY_WIDTH_AND_ORDER(LOOP, "and %1, %0, %3") break;
    case OP_OR: BY_WIDTH_AND_ORDER(LOOP, "orr %1, %0, %3") break;
    case OP_XOR: BY_WIDTH_AND_ORDER(LOOP, "eor %1, %0, %3") break;
    default: return false;
    }
#undef LOOP
    *old = seen;
    return true;
}

INLINE bool port_update(enum operation operation, size_t width, void *object, wide_int operand,
                        enum order order, wide_int *old)
{
    if (width == 16)
        return pair_update(operation, object, operand, order, old);
    if (LIKELY(cpu_has(CPU_LSE)))
        return update_with_lse(operation, width, object, (uint64_t)operand, order, old);
    return update_exclusively(operation, width, object, (uint64_t)operand, order, old);
}

/* YIELD is a no-op on most cores; ISB takes about as long as x86's PAUSE. */
INLINE void port_pause(void)
{
    __asm__ volatile("isb" ::: "memory");
}

/* Volatile, since a fiber may change threads. */
INLINE uintptr_t port_thread_id(void)
{
    uintptr_t self;
    __asm__ volatile("mrs %0, tpidr_el0" : "=r"(self));
    return self;
}

#if SYSTEM_IS_LINUX
#include "rseq.h"
#endif

#endif
