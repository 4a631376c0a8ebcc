/*
 * x86-64, x32 and i386.
 *
 * Loads are acquire and stores release by themselves, and a locked instruction is a full barrier,
 * so only a seq_cst store and a seq_cst fence cost anything extra. The barrier is a locked no-op on
 * the stack, which is faster than mfence.
 *
 * Locked instructions are atomic at any alignment, and GCC inlines them on packed fields, so 2, 4
 * and 8 bytes are native anywhere inside a cache line. Plain moves are atomic only inside an
 * aligned 8 bytes (AMD APM volume 2, 7.3.2); past that a store is an exchange and a load is in
 * misaligned.c.
 *
 * The double word, 16 bytes or 8 on i386, is in pair64.h and pair32.h.
 */
#ifndef ATOMRT_ARCH_X86_PORT_H
#define ATOMRT_ARCH_X86_PORT_H

#include "base/port_terms.h"

#define PORT_DETECTS 1
#define PORT_TOTAL_STORE_ORDER 1
#define PORT_HAS_UPDATE
#define PORT_HAS_GUESS
#define PORT_STORES_BY_EXCHANGE
#define PORT_HAS_PAUSE
#define PORT_MOVES_MISALIGNED_VECTORS

/* A short function that straddles two of these takes a cycle longer. */
#define PORT_FETCH_BLOCK 64

enum {
    CPU_PAIR = 1 << 1,        /* cmpxchg16b, or cmpxchg8b on i386 */
    CPU_VECTOR = 1 << 2,      /* an aligned 16-byte vector move is atomic */
    CPU_LINE_ATOMIC = 1 << 3, /* a plain move is atomic anywhere inside a cache line */
    CPU_AVX2 = 1 << 4,
    CPU_KEYS = 1 << 5 /* protection keys; it has no name, since it changes no atomic instruction */
};

/* The table's copies are compiled a second time with 32-byte vectors. */
#if SYSTEM_SPILLS_WIDE_VECTORS
#define PORT_WIDE_COPY_TARGET __attribute__((target("avx2")))
#define PORT_WIDE_COPY_FEATURE CPU_AVX2
#define PORT_WIDE_ANY_BIT(chunk) \
    (!__builtin_ia32_ptestz256((avx_vector)(chunk), (avx_vector)(chunk)))
/* Compilers add this themselves only when they optimise for speed. */
#define PORT_LEAVE_WIDE() (compiler_barrier(), __builtin_ia32_vzeroupper())
typedef long long avx_vector __attribute__((vector_size(32)));
#endif

#if defined(__x86_64__) && defined(__ILP32__)
/* The other three files are assembly for 8-byte pointers. */
#include "pair64.h"
#elif defined(__x86_64__)
#include "pair64.h"
#include "pair_part.h"
#ifdef PORT_WIDE_COPY_TARGET
#include "copy.h"
#endif
#if SYSTEM_IS_LINUX
#include "rseq.h"
#endif
#else
#include "pair32.h"
#endif

enum { PAIR_WIDTH = sizeof(wide_int) };

HIDDEN uint64_t atomrt_x86_load_misaligned(size_t width, void *object);

/* For memory that may be read-only, where no move is promised to be atomic. */
HIDDEN wide_int atomrt_x86_read_until_steady(size_t width, void *object);

INLINE bool crosses_8_bytes(size_t width, const void *object)
{
    return width <= 8 && !is_aligned(object, width) && !fits_in_block(width, (uintptr_t)object, 8);
}

INLINE void port_fence(enum order order)
{
    if (order == ORDER_SEQ_CST)
        full_barrier();
    else
        compiler_barrier();
}

INLINE bool port_compare_exchange(size_t width, void *object, wide_int *expected, wide_int desired,
                                  enum order order)
{
    (void)order;
    bool written;
#define CASE(N) \
    case N: { \
        uint##N seen = (uint##N) * expected; \
        __asm__ volatile("lock cmpxchg %3, %1" \
                         : "=@ccz"(written), "+m"(*(uint##N *)object), "+a"(seen) \
                         : "q"((uint##N)desired) \
                         : "memory"); \
        *expected = seen; \
        return written; \
    }
    switch (width) {
        EACH_REGISTER_WIDTH(CASE)
    default: return pair_compare_exchange(object, expected, desired);
    }
#undef CASE
}

INLINE bool port_update(enum operation operation, size_t width, void *object, wide_int operand,
                        enum order order, wide_int *old)
{
    if (operation != OP_SWAP && operation != OP_ADD && operation != OP_SUB)
        return false;
    (void)order;
#define CASE(N) \
    case N: { \
        uint##N value = (uint##N)(operation == OP_SUB ? -operand : operand); \
        if (operation == OP_SWAP) \
            __asm__ volatile("xchg %0, %1" : "+q"(value), "+m"(*(uint##N *)object)::"memory"); \
        else \
            __asm__ volatile("lock xadd %0, %1" \
                             : "+q"(value), "+m"(*(uint##N *)object)::"memory", "cc"); \
        *old = value; \
        return true; \
    }
    switch (width) {
        EACH_REGISTER_WIDTH(CASE)
    default: return false;
    }
#undef CASE
}

/* One plain move. The clobber holds the compiler to the order that the CPU keeps anyway. */
INLINE wide_int move_in(size_t width, void *object)
{
#define CASE(N) \
    case N: { \
        uint##N value; \
        __asm__ volatile("mov %1, %0" : "=q"(value) : "m"(*(uint##N *)object) : "memory"); \
        return value; \
    }
    switch (width) {
    case 1:
    case 2: {
        /* Zero-extending, so that the result does not depend on the register's old contents. */
        uint32_t value;
        if (width == 1)
            __asm__ volatile("movzbl %1, %0" : "=r"(value) : "m"(*(uint1 *)object) : "memory");
        else
            __asm__ volatile("movzwl %1, %0" : "=r"(value) : "m"(*(uint2 *)object) : "memory");
        return value;
    }
        EACH_FULL_REGISTER_WIDTH(CASE)
    default: return pair_load(object);
    }
#undef CASE
}

INLINE wide_int port_load(size_t width, void *object, enum order order)
{
    (void)order;
    if (UNLIKELY(crosses_8_bytes(width, object)))
        return atomrt_x86_load_misaligned(width, object);
    return move_in(width, object);
}

/* Two moves are quicker than an atomic pair load, which on some CPUs is even locked. */
INLINE wide_int port_guess(size_t width, void *object)
{
    return width == PAIR_WIDTH ? pair_guess(object) : move_in(width, object);
}

INLINE bool port_stores_by_exchange(size_t width, const void *object)
{
    return width == PAIR_WIDTH && UNLIKELY(!pair_moves_are_atomic(object));
}

INLINE void port_store(size_t width, void *object, wide_int desired, enum order order)
{
    wide_int old;
    if (width == PAIR_WIDTH) {
        pair_store(object, desired);
        port_fence(order);
    } else if (order == ORDER_SEQ_CST || crosses_8_bytes(width, object)) {
        port_update(OP_SWAP, width, object, desired, order, &old);
    } else {
#define CASE(N) \
    case N: \
        __asm__ volatile("mov %1, %0" \
                         : "=m"(*(uint##N *)object) \
                         : "q"((uint##N)desired) \
                         : "memory"); \
        break;
        switch (width) {
            EACH_REGISTER_WIDTH(CASE)
        default: __builtin_unreachable();
        }
#undef CASE
    }
}

INLINE void port_pause(void)
{
    __asm__ volatile("pause" ::: "memory");
}

#ifdef __ELF__
#define PORT_HAS_THREAD_ID

/* The thread control block begins with its own address. Volatile, as a fiber may change threads. */
INLINE uintptr_t port_thread_id(void)
{
    uintptr_t self;
    __asm__ volatile("mov " THREAD_SEGMENT ":0, %0" : "=r"(self));
    return self;
}
#endif

#endif
