#include "inline.h"

#ifdef SECOND_COMPILER
#define add_inline add_inline_second
#else
#define add_inline add_inline_first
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
