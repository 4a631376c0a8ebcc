/* The kernel's compare-and-swap: a "light-weight system call" inside the gateway page. */
#include "port.h"

#include <errno.h>

enum { SIZED_CAS = 2 };

bool atomrt_hppa_kernel_cas(size_t width, void *object, const void *expected, const void *desired)
{
    uintptr_t width_code = width == 8 ? 3 : width / 2;
    register void *address __asm__("r26") = object;
    register const void *from __asm__("r25") = expected;
    register const void *to __asm__("r24") = desired;
    register uintptr_t size __asm__("r23") = width_code;
    register long failed __asm__("r28");
    register long status __asm__("r21");
    __asm__ volatile("ble 0xb0(%%sr2, %%r0)\n\t"
                     "ldi %6, %%r20"
                     : "=r"(failed), "=r"(status), "+r"(address), "+r"(from), "+r"(to), "+r"(size)
                     : "i"(SIZED_CAS)
                     : "r1", "r20", "r22", "r29", "r31", "fr4", "memory");
    long error = -status;
    bool is_written = error == 0 && failed == 0;
    /* This stores no byte, but raises the signal that a store would, which a handler may mend. */
    if (error == EFAULT)
        __asm__ volatile("stbys,e %%r0, 0(%0)" ::"r"((uintptr_t)object & ~3U) : "memory");
    /* Before Linux 3.17, where no program's atomics work. Other errors ask for another try. */
    if (error == ENOSYS)
        __builtin_trap();
    return is_written;
}
