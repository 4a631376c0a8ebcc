/*
 * Eight bytes on i386. Updates use cmpxchg8b. Loads and stores go through the x87 as integers,
 * which is exact, atomic from the Pentium on, and works on read-only memory. A CPU without
 * cmpxchg8b uses the table. A long long in a struct is only 4-byte aligned, and is native inside a
 * cache line because GCC inlines it.
 */
#ifndef ATOMRT_ARCH_X86_PAIR32_H
#define ATOMRT_ARCH_X86_PAIR32_H

#define PORT_NAME "i386"
#define PAIR_INSTRUCTION "cmpxchg8b"
#define THREAD_SEGMENT "%%gs"
#define EACH_FULL_REGISTER_WIDTH(X) X(4)
#define EACH_REGISTER_WIDTH(X) X(1) X(2) X(4)

INLINE struct widths port_widths(void)
{
    /* Code that is built for a Pentium or later uses it without asking. */
    unsigned pair = __GCC_ATOMIC_LLONG_LOCK_FREE == 2 || cpu_has(CPU_PAIR) ? 8 : 0;
    return (struct widths){
        .native = 1 | 2 | 4 | pair, .misaligned = 2 | 4 | pair, .blocks = 4 | pair};
}

INLINE void full_barrier(void)
{
    __asm__ volatile("lock orl $0, (%%esp)" ::: "memory", "cc");
}

INLINE bool pair_compare_exchange(void *object, wide_int *expected, wide_int desired)
{
    bool written;
    __asm__ volatile("lock cmpxchg8b (%2)"
                     : "=@ccz"(written), "+A"(*expected)
                     : "S"(object), "b"((uint32_t)desired), "c"((uint32_t)(desired >> 32))
                     : "memory");
    return written;
}

INLINE wide_int pair_guess(void *object)
{
    return *(const volatile uint8 *)object;
}

INLINE bool pair_moves_are_atomic(const void *object)
{
    return is_aligned(object, 8);
}

INLINE void move_through_x87(void *to, const void *from)
{
    __asm__ volatile("fildll %1\n\t"
                     "fistpll %0"
                     : "=m"(*(uint8 *)to)
                     : "m"(*(const uint8 *)from)
                     : "st(7)", "memory");
}

INLINE wide_int pair_load(void *object)
{
    wide_int value;
    move_through_x87(&value, object);
    return value;
}

INLINE void pair_store(void *object, wide_int desired)
{
    move_through_x87(object, &desired);
}

#endif
