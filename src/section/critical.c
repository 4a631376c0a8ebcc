/* The default critical section on bare metal. Weak, so that firmware can bring its own. */
#include "atomrt/critical.h"
#include "arch/cpu.h"

__attribute__((weak)) EXPORT uintptr_t atomrt_enter_critical(void)
{
    return port_mask_interrupts();
}

__attribute__((weak)) EXPORT void atomrt_leave_critical(uintptr_t state)
{
    port_restore_interrupts(state);
}
