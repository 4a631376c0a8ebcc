/*
 * MIPS32 and MIPS64, from release 2. Accesses are relaxed, and every update is a loop around LL and
 * SC. SYNC goes before a release, and on both sides for seq_cst. GCC's builtins would not do, since
 * most of them have both fences whatever the order.
 *
 * The manual's SYNC also has ordering barriers, which do not wait for completion, and which a CPU
 * without them must treat as SYNC. They serve only where a thread orders its own accesses, since
 * Linux's maintainers doubt that they are cumulative. The store fence is SYNC_RELEASE, because
 * early Octeons need SYNC_WMB twice.
 */
#ifndef ATOMRT_ARCH_MIPS_PORT_H
#define ATOMRT_ARCH_MIPS_PORT_H

#include "base/port_terms.h"
#include "base/subword.h"

#ifdef __mips64
#define PORT_NAME "mips64"
#define REGISTER_WIDTHS (1 | 2 | 4 | 8)
#else
#define PORT_NAME "mips"
#define REGISTER_WIDTHS (1 | 2 | 4)
#define PORT_RARE_WIDTHS (1 | 2 | 4)
#endif

#define PORT_ORDERS_BY_FENCES 1
#define PORT_SEQ_CST_IS_BARRIER 1
#define PORT_HAS_STORE_FENCE
#define PORT_HAS_THREAD_ID

INLINE struct widths port_widths(void)
{
    return (struct widths){.native = REGISTER_WIDTHS, .blocks = REGISTER_WIDTHS & (4 | 8)};
}

enum { SYNC_ACQUIRE = 0x11, SYNC_RELEASE = 0x12 };

#define SYNC(type) __asm__ volatile("sync %0" ::"i"(type) : "memory")

INLINE void port_fence(enum order order)
{
    if (order == ORDER_ACQUIRE)
        SYNC(SYNC_ACQUIRE);
    else if (order != ORDER_RELAXED)
        SYNC(0);
}

INLINE void port_store_fence(void)
{
    SYNC(SYNC_RELEASE);
}

INLINE void fence_before(enum order order)
{
    if (releases(order))
        port_fence(ORDER_SEQ_CST);
}

INLINE void fence_after(enum order order)
{
    if (acquires(order))
        port_fence(is_seq_cst(order) ? ORDER_SEQ_CST : ORDER_ACQUIRE);
}

INLINE wide_int port_load(size_t width, void *object, enum order order)
{
    fence_before(order);
    wide_int value = read_once(width, object);
    fence_after(order);
    return value;
}

INLINE void port_store(size_t width, void *object, wide_int desired, enum order order)
{
    fence_before(order);
    write_once(width, object, desired);
    fence_after(order);
}

/*
 * For the Loongson 3, Debian's assembler puts a SYNC before LL, and another where a branch out of
 * the loop lands. This keeps the second off the path that succeeds.
 */
INLINE bool word_compare_exchange(size_t width, void *object, wide_int *expected, wide_int desired)
{
#define LOOP(type, load, store) \
    type seen; \
    type written; \
    __asm__ volatile("1: " load " %0, 0(%4)\n\t" \
                     "move %1, %3\n\t" \
                     "bne %0, %2, 2f\n\t" store " %1, 0(%4)\n\t" \
                     "bnez %1, 3f\n\t" \
                     "b 1b\n" \
                     "2: move %1, $0\n" \
                     "3:" \
                     : "=&r"(seen), "=&r"(written) \
                     : "r"((type)*expected), "r"((type)desired), "r"(object) \
                     : "memory"); \
    *expected = truncate_to(width, (wide_int)seen); \
    return written
#ifdef __mips64
    if (width == 8) {
        LOOP(int64_t, "lld", "scd");
    }
#endif
    /* Signed, because LL extends by sign. */
    LOOP(int32_t, "ll", "sc");
#undef LOOP
}

INLINE bool subword_compare_exchange(struct subword part, wide_int *expected, uint32_t desired)
{
    wide_int word = read_once(4, part.word);
    while (subword_in((uint32_t)word, part) == *expected)
        if (word_compare_exchange(4, part.word, &word, with_subword((uint32_t)word, part, desired)))
            return true;
    *expected = subword_in((uint32_t)word, part);
    return false;
}

INLINE bool port_compare_exchange(size_t width, void *object, wide_int *expected, wide_int desired,
                                  enum order order)
{
    fence_before(order);
    bool is_written = width >= 4 ? word_compare_exchange(width, object, expected, desired)
                                 : subword_compare_exchange(subword_of(width, object), expected,
                                                            (uint32_t)desired);
    fence_after(order);
    return is_written;
}

INLINE uintptr_t port_thread_id(void)
{
    return (uintptr_t)__builtin_thread_pointer();
}

#endif
