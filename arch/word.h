/* Atomic operations on the library's own words, which are always aligned and native. */
#ifndef ATOMRT_ARCH_WORD_H
#define ATOMRT_ARCH_WORD_H

#include "arch/cpu.h"

#include "base/derive.h"

#define WIDTH_OF(word) sizeof(__typeof__(*(word)))
#define word_load(word, order) \
    ((__typeof__(*(word)))(uintptr_t)port_load(WIDTH_OF(word), (void *)(word), order))
#define word_store(word, value, order) port_store(WIDTH_OF(word), word, (uintptr_t)(value), order)
#define word_replace(word, from, to, order) \
    port_compare_exchange(WIDTH_OF(word), word, &(wide_int){from}, to, order)

/* A store that threads may race to make. An exchange, because race detectors pass over those. */
#define word_announce(word, value) \
    (void)native_update(OP_SWAP, WIDTH_OF(word), (void *)(word), (uintptr_t)(value), ORDER_RELEASE)

/* A full barrier next to a locked instruction, which under total store order already is one. */
INLINE void fence_unless_total_order(void)
{
    if (PORT_TOTAL_STORE_ORDER)
        compiler_barrier();
    else
        port_fence(ORDER_SEQ_CST);
}

#endif
