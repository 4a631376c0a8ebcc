/* Masking interrupts on bare metal. Restoring the old state, not enabling, lets calls nest. */
#ifndef ATOMRT_ARCH_ARM_INTERRUPTS_H
#define ATOMRT_ARCH_ARM_INTERRUPTS_H

#if !IS_M_PROFILE && defined(__thumb__) && !defined(__thumb2__)
#error "Thumb-1 code cannot mask interrupts on this core; build the library with -marm"
#endif

#define PORT_MASKS_INTERRUPTS
#define PORT_MAY_IGNORE_MASKING

enum { IRQ_AND_FIQ = 0xc0, IRQ_MASKED = 0x80 };

INLINE uintptr_t port_mask_interrupts(void)
{
    uintptr_t state;
#if IS_M_PROFILE
    __asm__ volatile("mrs %0, primask\n\tcpsid i" : "=r"(state)::"memory");
#else
    __asm__ volatile("mrs %0, cpsr" : "=r"(state));
    __asm__ volatile("msr cpsr_c, %0" ::"r"(state | IRQ_AND_FIQ) : "memory");
#endif
    return state;
}

/* Unprivileged code cannot mask, and gets no fault for trying. */
INLINE bool port_masking_took_effect(void)
{
    uintptr_t state;
#if IS_M_PROFILE
    __asm__ volatile("mrs %0, primask" : "=r"(state)::"memory");
    return state;
#else
    __asm__ volatile("mrs %0, cpsr" : "=r"(state)::"memory");
    return state & IRQ_MASKED;
#endif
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
