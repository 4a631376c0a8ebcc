/* Masking interrupts on bare metal. Restoring the old state, not enabling, lets calls nest. */
#ifndef ATOMRT_ARCH_ARM_INTERRUPTS_H
#define ATOMRT_ARCH_ARM_INTERRUPTS_H

#if !IS_M_PROFILE && defined(__thumb__) && !defined(__thumb2__)
#error "Thumb-1 code cannot mask interrupts on this core; build the library with -marm"
#endif

INLINE uintptr_t port_mask_interrupts(void)
{
    uintptr_t state;
#if IS_M_PROFILE
    __asm__ volatile("mrs %0, primask\n\tcpsid i" : "=r"(state)::"memory");
#else
    enum { IRQ_AND_FIQ = 0xc0 };
    __asm__ volatile("mrs %0, cpsr" : "=r"(state));
    __asm__ volatile("msr cpsr_c, %0" ::"r"(state | IRQ_AND_FIQ) : "memory");
#endif
    return state;
}

INLINE void port_restore_interrupts(uintptr_t state)
{
#if IS_M_PROFILE
    __asm__ volatile("msr primask, %0" ::"r"(state) : "memory");
#else
    __asm__ volatile("msr cpsr_c, %0" ::"r"(state) : "memory");
#endif
}

#endif
