#include "inline.h"

#ifdef SECOND_COMPILER
#define add_inline add_inline_second
#define act_inline act_inline_second
#else
#define add_inline add_inline_first
#define act_inline act_inline_first
#endif

#define ADD(N) \
    if (width == (N)) { \
        typedef u##N __attribute__((aligned(N))) aligned; \
        if (round % 2) \
            return __atomic_fetch_add((aligned *)object, (u##N)operand, __ATOMIC_SEQ_CST); \
        u##N seen = __atomic_load_n((aligned *)object, __ATOMIC_RELAXED); \
        while (!__atomic_compare_exchange_n((aligned *)object, &seen, (u##N)(seen + operand), \
                                            true, __ATOMIC_ACQ_REL, __ATOMIC_RELAXED)) { \
        } \
        return seen; \
    }

widest add_inline(size_t width, void *object, widest operand, unsigned long round)
{
    /* GCC inlines 16 bytes only here. */
#ifdef __GCC_HAVE_SYNC_COMPARE_AND_SWAP_16
    if (width == 16 && round % 3 == 0)
        return __sync_fetch_and_add((u16 *)__builtin_assume_aligned(object, 16), operand);
#endif
    WIDTHS(ADD)
    __builtin_trap();
}

typedef widest __attribute__((aligned(sizeof(widest)))) aligned_widest;

static widest load(aligned_widest *object)
{
#if defined(__loongarch_sx) && defined(__clang__)
    /* What GCC 16 inlines. Clang calls for it, or with SC.Q has a sequence that can tear. */
    typedef uint64_t vector __attribute__((vector_size(16)));
    vector value = *(volatile vector *)object;
    __atomic_thread_fence(__ATOMIC_SEQ_CST);
    return (widest)value;
#else
    return __atomic_load_n(object, __ATOMIC_SEQ_CST);
#endif
}

widest act_inline(enum action action, void *address, widest operand, unsigned long round)
{
    aligned_widest *object = __builtin_assume_aligned(address, sizeof(widest));
#ifdef __GCC_HAVE_SYNC_COMPARE_AND_SWAP_16
    if (action == SET_BITS && round % 2)
        return __sync_fetch_and_or(object, operand);
    if (action == CLEAR_BITS && round % 2)
        return __sync_fetch_and_and(object, ~operand);
#endif
    switch (action) {
    case LOAD: return load(object);
    case EXCHANGE: return __atomic_exchange_n(object, operand, __ATOMIC_SEQ_CST);
    case SET_BITS: return __atomic_fetch_or(object, operand, __ATOMIC_SEQ_CST);
    case CLEAR_BITS: return __atomic_fetch_and(object, ~operand, __ATOMIC_SEQ_CST);
    default:
        if (round % 2)
            __atomic_store_n(object, operand, __ATOMIC_SEQ_CST);
        else
            __atomic_store_n(object, operand, __ATOMIC_RELAXED);
        /* Not the operand: GCC for s390x would then use its registers for the other results. */
        return 0;
    }
}
