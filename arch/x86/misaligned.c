/* Loading 2, 4 or 8 bytes that cross an 8-byte boundary inside one cache line. */
#include "base/bytes.h"
#include "port.h"

#include <errno.h>
#include <sys/syscall.h>
#include <unistd.h>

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

/* Has the kernel add 0 to the word atomically. It answers EFAULT where the CPU would fault. */
static COLD bool is_read_only(void *word)
{
    /*
     * FUTEX_WAKE_OP_PRIVATE with FUTEX_OP(ADD, 0, EQ, an unlikely value), so that it wakes no one.
     */
    enum { WAKE_OP = 5 | 128, ADD_ZERO = 1 << 28 | 0x7a5 };
    static uint32_t has_no_waiters;
    int saved_errno = errno;
    bool faults = syscall(SYS_futex, &has_no_waiters, WAKE_OP, 0, NULL, word, ADD_ZERO) < 0 &&
                  errno == EFAULT;
    errno = saved_errno;
    return faults;
}

uint64_t atomrt_x86_load_misaligned(size_t width, void *object)
{
    uintptr_t address = (uintptr_t)object;
    if (cpu_has(CPU_LINE_ATOMIC))
        return (uint64_t)move_in(width, object);
    if (cpu_has(CPU_VECTOR) && fits_in_block(width, address, 16))
        return load_from_vector(width, object);
    /* Only a locked instruction is atomic here. It writes, so a constant must be read plainly. */
    if (is_read_only((unsigned char *)object + (8 - address % 8)))
        return (uint64_t)move_in(width, object);
    wide_int seen = 0;
    port_compare_exchange(width, object, &seen, 0, ORDER_SEQ_CST);
    return (uint64_t)seen;
}
