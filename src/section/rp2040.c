/* The RP2040's two cores, by a hardware spinlock. */
#include "section/pair.h"

#if SECTION_IS(rp2040)
#if !defined(ARCH_ARM)
#error "ATOMRT_SECTION=rp2040 is for that chip's Cortex-M0+"
#endif

/* The Pico SDK defines some of our functions too. Taking its lock lets the two sets mix. */
#ifndef PICO_SPINLOCK_ID_ATOMIC
#define PICO_SPINLOCK_ID_ATOMIC 13
#endif

/* A read takes the lock, or gives 0 if it is held. Any write frees it. */
#define RP2040_SPINLOCK (((volatile uint32_t *)0xd0000100)[PICO_SPINLOCK_ID_ATOMIC])

EXPORT uintptr_t atomrt_enter_critical(void)
{
    uintptr_t state = mask_and_check();
    while (!RP2040_SPINLOCK)
        continue;
    return state;
}

EXPORT void atomrt_leave_critical(uintptr_t state)
{
    RP2040_SPINLOCK = state;
    port_restore_interrupts(state);
}
#endif
