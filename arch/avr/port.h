/*
 * AVR. It has one core, and only a byte is moved in one access, so the section serves every width.
 * Clang's inline code for 1 and 2 bytes masks interrupts too, and so agrees with the default one.
 */
#ifndef ATOMRT_ARCH_AVR_PORT_H
#define ATOMRT_ARCH_AVR_PORT_H

#include "arch/generic/plain.h"

#define PORT_NAME "avr"
#define PORT_MASKS_INTERRUPTS

/* SREG is at I/O address 0x3f on every model, and holds the interrupt flag with the others. */
INLINE uintptr_t port_mask_interrupts(void)
{
    uint8_t status;
    __asm__ volatile("in %0, 0x3f\n\tcli" : "=r"(status)::"memory");
    return status;
}

INLINE void port_restore_interrupts(uintptr_t state)
{
    __asm__ volatile("out 0x3f, %0" ::"r"((uint8_t)state) : "memory", "cc");
}

#endif
