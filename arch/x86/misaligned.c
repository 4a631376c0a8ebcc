/* Loading 2, 4 or 8 bytes that cross an 8-byte boundary inside one cache line. */
#include "base/bytes.h"
#include "port.h"

static COLD __attribute__((target("sse2"))) uint64_t load_from_vector(size_t width, void *object)
{
    unsigned char block[16];
    size_t offset = (uintptr_t)object & 15;
    __asm__ volatile("movdqa (%1), %%xmm0\n\t"
                     "movdqu %%xmm0, %0"
                     : "=m"(block)
                     : "r"((unsigned char *)object - offset)
                     : "xmm0", "memory");
    return (uint64_t)(width == 8 ? read_value(8, block + offset)
                                 : read_odd_size(width, 8, block + offset));
}

/*
 * Exact for a constant. A changing value could come out torn only if every one of these moves were
 * torn in the same way, each between two writes.
 */
COLD wide_int atomrt_x86_read_until_steady(size_t width, void *object)
{
    enum { AGREEING_MOVES = 4 };
    wide_int value = 0;
    for (unsigned agreeing = 0; agreeing < AGREEING_MOVES;) {
        wide_int seen = port_guess(width, object);
        agreeing = seen == value ? agreeing + 1 : 1;
        value = seen;
    }
    return value;
}

uint64_t atomrt_x86_load_misaligned(size_t width, void *object)
{
    uintptr_t address = (uintptr_t)object;
    if (cpu_has(CPU_LINE_ATOMIC))
        return (uint64_t)move_in(width, object);
    if (cpu_has(CPU_VECTOR) && fits_in_block(width, address, 16))
        return load_from_vector(width, object);
    /* Only a locked instruction is atomic here, and it would fault on read-only memory. */
    return (uint64_t)atomrt_x86_read_until_steady(width, object);
}
