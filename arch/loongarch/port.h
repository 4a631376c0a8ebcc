/*
 * 64-bit LoongArch. Up to 8 bytes are the compiler's builtins. Sixteen depend on the CPU, since
 * programs that are built for it inline what it has:
 *
 * - With LSX and SC.Q they are native: see pair.h.
 * - With LSX alone they are on the table. But GCC inlines a load, which takes no lock, so the table
 *   must write them by one instruction.
 * - Without LSX no load is atomic unless it writes, so SC.Q is left unused, as by GCC's library.
 */
#ifndef ATOMRT_ARCH_LOONGARCH_PORT_H
#define ATOMRT_ARCH_LOONGARCH_PORT_H

#include "base/bytes.h"
#include "base/port_terms.h"

#define PORT_NAME "loongarch64"
#define PORT_WAS_GENERIC
#define PORT_DETECTS 1
#define PORT_HAS_PAIRS
#define PORT_HAS_GUESS
#define PORT_HAS_INLINE_LOADS
#define PORT_HAS_EXACT_COPY

/* CPU_SCQ is only set together with CPU_LSX. */
enum { CPU_LSX = 1 << 1, CPU_SCQ = 1 << 2 };

#define PAIR_WIDTH (cpu_has(CPU_SCQ) ? 16 : 0)

#include "pair.h"

#include "arch/generic/builtins.h"

#define port_guess(width, object) read_once(width, object)

INLINE bool port_is_loaded_inline(size_t size, const void *object)
{
    if (size != 16 || !is_aligned(object, 16))
        return false;
    /* Another instance may call our table before we have made a call of our own. */
    if (UNLIKELY(!cpu_has(CPU_DETECTED)))
        atomrt_detect_cpu();
    return cpu_has(CPU_LSX);
}

INLINE void port_copy_exactly(void *object, const void *value, size_t size)
{
    /* Relaxed, since the table has fences on both sides. */
    if (port_is_loaded_inline(size, object))
        pair_store(object, read_value(16, value), ORDER_RELAXED);
    else
        __builtin_memcpy(object, value, size);
}

#endif
