/*
 * Any other CPU, through the compiler's builtins. A width is native when the compiler inlines it.
 *
 * Some compilers inline 16 bytes only in their __sync builtins, as GCC does on x86-64. The width
 * must then be native here too, and is built on that compare-and-swap.
 */
#ifndef ATOMRT_ARCH_GENERIC_PORT_H
#define ATOMRT_ARCH_GENERIC_PORT_H

#include "base/port_terms.h"

#define PORT_NAME "generic"

/* What LDSTUB writes. Clang would use 1, which libstdc++ takes for clear in GCC's programs. */
#ifdef __sparc__
#define PORT_SET_FLAG 0xff
#endif

/* SuperH's sequence needs r0, as do many byte moves, and inlined it can leave GCC without one. */
#ifdef __sh__
#define COMPARE_EXCHANGE_LINKAGE static __attribute__((noipa, unused))
#endif

/* Alpha's memcpy rewrites whole words, which would undo another thread's write to a neighbour. */
#ifdef __alpha__
#define PORT_HAS_EXACT_COPY
INLINE void port_copy_exactly(void *object, const void *value, size_t size)
{
    ONCE unsigned char *to = object;
    const unsigned char *from = value;
    for (; size > 0 && (uintptr_t)to % 8 != 0; size--)
        *to++ = *from++;
    for (; size % 8 != 0; size--)
        to[size - 1] = from[size - 1];
    __builtin_memcpy((void *)to, from, size);
}
#endif

#if !SYSTEM_IS_HOSTED && (__GCC_ATOMIC_INT_LOCK_FREE != 2 || defined(ATOMRT_NO_EXCLUSIVES))
#include "plain.h"
#else
#ifdef ATOMRT_COMPILER_INLINES_CAS_16
#define PORT_HAS_PAIRS
#define PAIR_WIDTH 16

typedef uint16 __attribute__((aligned(16))) aligned_pair;
#define PAIR(object) ((aligned_pair *)__builtin_assume_aligned(object, 16))

/* A full barrier, whatever the order. */
INLINE bool pair_compare_exchange(void *object, wide_int *expected, wide_int desired,
                                  enum order order)
{
    wide_int wanted = *expected;
    (void)order;
    *expected = __sync_val_compare_and_swap(PAIR(object), wanted, desired);
    return *expected == wanted;
}

INLINE wide_int pair_load(void *object, enum order order)
{
#ifdef ATOMRT_COMPILER_INLINES_LOAD_16
    if (ATOMRT_COMPILER_INLINES_LOAD_16)
        return order == ORDER_RELAXED ? __atomic_load_n(PAIR(object), __ATOMIC_RELAXED)
                                      : __atomic_load_n(PAIR(object), __ATOMIC_SEQ_CST);
#endif
    wide_int seen = 0;
    pair_compare_exchange(object, &seen, 0, order);
    return seen;
}

#define PORT_STORES_BY_EXCHANGE
#define port_stores_by_exchange(width, object) ((width) == 16)
#define pair_store(object, desired, order) __builtin_unreachable()
#else
#define PAIR_WIDTH 0
#endif

#include "builtins.h"
#endif

#endif
