/*
 * Sixteen bytes. Updates use cmpxchg16b. Loads and stores use movdqa where the vendor promises
 * that it is atomic (see cpu.c); elsewhere they are cmpxchg16b too, and a load writes.
 */
#ifndef ATOMRT_ARCH_X86_PAIR64_H
#define ATOMRT_ARCH_X86_PAIR64_H

#ifdef __ILP32__
#define PORT_NAME "x32"
#define PORT_WAS_GENERIC
/* Released instances lock the objects that could be widened to a pair. */
#define PAIR_AS_BLOCK 0
#else
#define PORT_NAME "x86-64"
#define PAIR_AS_BLOCK 16
#endif

#define PAIR_INSTRUCTION "cmpxchg16b"
#define THREAD_SEGMENT "%%fs"
#define EACH_FULL_REGISTER_WIDTH(X) X(4) X(8)
#define EACH_REGISTER_WIDTH(X) X(1) X(2) X(4) X(8)

typedef uint64_t pair_vector __attribute__((vector_size(16), may_alias));

INLINE struct widths port_widths(void)
{
    /* CPU_VECTOR is only set together with CPU_PAIR. */
    return (struct widths){
        .native = 1 | 2 | 4 | 8 | cpu_has(CPU_PAIR) * 16,
        .misaligned = 2 | 4 | 8,
        .blocks = 4 | 8 | cpu_has(CPU_VECTOR) * PAIR_AS_BLOCK,
    };
}

INLINE void full_barrier(void)
{
    /* Below the stack pointer, so that a return does not wait for it. The value is unchanged. */
    __asm__ volatile("lock orl $0, -8(%%rsp)" ::: "memory", "cc");
}

INLINE bool pair_compare_exchange(void *object, wide_int *expected, wide_int desired)
{
    uint64_t low = (uint64_t)*expected;
    uint64_t high = (uint64_t)(*expected >> 64);
    bool written;
    __asm__ volatile("lock cmpxchg16b %1"
                     : "=@ccz"(written), "+m"(*(uint16 *)object), "+a"(low), "+d"(high)
                     : "b"((uint64_t)desired), "c"((uint64_t)(desired >> 64))
                     : "memory");
    *expected = (wide_int)high << 64 | low;
    return written;
}

INLINE wide_int pair_guess(void *object)
{
    const volatile uint8 *halves = object;
    return (wide_int)halves[1] << 64 | halves[0];
}

INLINE bool pair_moves_are_atomic(const void *object)
{
    (void)object;
    return cpu_has(CPU_VECTOR);
}

INLINE wide_int pair_move_in(void *object)
{
    pair_vector scratch;
#if SYSTEM_RETURNS_PAIRS_IN_VECTORS
    /* From integer registers it would get back to a vector register through the stack. */
    __asm__ volatile("movdqa %1, %0" : "=x"(scratch) : "m"(*(uint16 *)object) : "memory");
    return (wide_int)scratch;
#else
    /* Every CPU with CPU_VECTOR has pextrq. */
    uint64_t low;
    uint64_t high;
    __asm__ volatile("movdqa %3, %2\n\t"
                     "movq %2, %0\n\t"
                     "pextrq $1, %2, %1"
                     : "=r"(low), "=r"(high), "=x"(scratch)
                     : "m"(*(uint16 *)object)
                     : "memory");
    return (wide_int)high << 64 | low;
#endif
}

/* The system supplies this where SYSTEM_LOADS_PAIRS_READ_ONLY. */
HIDDEN wide_int atomrt_x86_load_pair_anywhere(void *object);

INLINE wide_int pair_load(void *object)
{
    if (LIKELY(pair_moves_are_atomic(object)))
        return pair_move_in(object);
#if SYSTEM_LOADS_PAIRS_READ_ONLY
    return atomrt_x86_load_pair_anywhere(object);
#else
    wide_int seen = 0;
    pair_compare_exchange(object, &seen, 0);
    return seen;
#endif
}

INLINE void pair_store(void *object, wide_int desired)
{
    pair_vector scratch;
    __asm__ volatile("movq %2, %1\n\t"
                     "pinsrq $1, %3, %1\n\t"
                     "movdqa %1, %0"
                     : "=m"(*(uint16 *)object), "=x"(scratch)
                     : "r"((uint64_t)desired), "r"((uint64_t)(desired >> 64))
                     : "memory");
}

#endif
