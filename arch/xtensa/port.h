/*
 * Xtensa on bare metal. Accesses are relaxed and MEMW gives the order, as in compilers' code. The
 * only atomic instruction is the optional S32C1I, a compare-and-swap of a word that compares with
 * the register SCOMPARE1. Bytes and halfwords use it on the word around them.
 */
#ifndef ATOMRT_ARCH_XTENSA_PORT_H
#define ATOMRT_ARCH_XTENSA_PORT_H

#include "base/port_terms.h"
#include "base/subword.h"

#define PORT_NAME "xtensa"

#define PORT_ORDERS_BY_FENCES 1
#define PORT_SEQ_CST_IS_BARRIER 1
#define PORT_MASKS_INTERRUPTS

INLINE void port_fence(enum order order)
{
    if (order != ORDER_RELAXED)
        __asm__ volatile("memw" ::: "memory");
}

/* In assembly, because GCC puts a MEMW of its own before each volatile access. */
INLINE wide_int port_load(size_t width, void *object, enum order order)
{
    uint32_t value;
    fence_if(releases(order));
#define LOAD(instruction) \
    __asm__ volatile(instruction " %0, %1, 0" : "=r"(value) : "r"(object) : "memory")
    switch (width) {
    case 1: LOAD("l8ui"); break;
    case 2: LOAD("l16ui"); break;
    default: LOAD("l32i");
    }
#undef LOAD
    fence_if(acquires(order));
    return value;
}

INLINE void port_store(size_t width, void *object, wide_int desired, enum order order)
{
    fence_if(releases(order));
#define STORE(instruction) \
    __asm__ volatile(instruction " %0, %1, 0" ::"r"((uint32_t)desired), "r"(object) : "memory")
    switch (width) {
    case 1: STORE("s8i"); break;
    case 2: STORE("s16i"); break;
    default: STORE("s32i");
    }
#undef STORE
    fence_if(acquires(order));
}

/* Asking the compiler, not the core's configuration, heeds -mdisable-hardware-atomics. */
#if __GCC_ATOMIC_INT_LOCK_FREE == 2 && !defined(ATOMRT_NO_EXCLUSIVES)
INLINE struct widths port_widths(void)
{
    return (struct widths){.native = 1 | 2 | 4, .misaligned = 0, .anywhere = 0, .blocks = 0};
}

/* Returns what it found. A handler or a task switch in between must preserve SCOMPARE1. */
INLINE uint32_t swap_word_if(void *word, uint32_t wanted, uint32_t desired)
{
    __asm__ volatile("wsr %2, scompare1\n\t"
                     "s32c1i %0, %1, 0"
                     : "+r"(desired)
                     : "r"(word), "r"(wanted)
                     : "memory");
    return desired;
}

INLINE bool port_compare_exchange(size_t width, void *object, wide_int *expected, wide_int desired,
                                  enum order order)
{
    struct subword part = subword_of(width, object);
    uint32_t wanted = (uint32_t)*expected;
    uint32_t seen = width == 4 ? 0 : (uint32_t)port_load(4, part.word, ORDER_RELAXED);
    uint32_t guess;
    fence_if(releases(order));
    /* A changed neighbour is no mismatch. */
    do {
        guess = with_subword(seen, part, wanted);
        seen = swap_word_if(part.word, guess, with_subword(guess, part, (uint32_t)desired));
    } while (width < 4 && seen != guess && subword_in(seen, part) == wanted);
    fence_if(acquires(order));
    *expected = subword_in(seen, part);
    return seen == guess;
}

#define PORT_HAS_UPDATE

/* Retrying here spares firmware the general code for a lost race, which is some 2 KB. */
INLINE bool port_update(enum operation operation, size_t width, void *object, wide_int operand,
                        enum order order, wide_int *old)
{
    /* A guess needs no order, since the compare-and-swap that confirms it has one. */
    *old = port_load(width, object, ORDER_RELAXED);
    while (
        !port_compare_exchange(width, object, old, apply(operation, width, *old, operand), order))
        continue;
    return true;
}
#else
#define PORT_HAS_NO_ATOMICS
#endif

/* The highest level, so that only the NMI is left. */
INLINE uintptr_t port_mask_interrupts(void)
{
    uintptr_t status;
    __asm__ volatile("rsil %0, 15" : "=r"(status)::"memory");
    return status;
}

/* All of PS. Its window fields are stale, but each call or exception sets those that it uses. */
INLINE void port_restore_interrupts(uintptr_t state)
{
    __asm__ volatile("wsr %0, ps\n\trsync" ::"r"(state) : "memory");
}

#endif
