/*
 * Stands in for each kind of kernel that src/section/freertos.c tells apart, with the traps that
 * the real ones have. One of the KERNEL_ macros picks the kind.
 */
#ifndef TESTS_FIRMWARE_FREERTOS_H
#define TESTS_FIRMWARE_FREERTOS_H

#include "../board.h"

typedef unsigned long UBaseType_t;

static inline UBaseType_t kernel_masks(void)
{
    bool was_masked = board_interrupts_are_masked();
    board_mask_interrupts(true);
    return was_masked;
}

#if defined(KERNEL_NESTING)
#define portHAS_NESTED_INTERRUPTS 1
#define portSET_INTERRUPT_MASK_FROM_ISR kernel_masks
#define portCLEAR_INTERRUPT_MASK_FROM_ISR board_mask_interrupts

#elif defined(KERNEL_SMP)
/* Before the scheduler starts. */
#define configNUMBER_OF_CORES 2
#define portSET_INTERRUPT_MASK kernel_masks
#define portCLEAR_INTERRUPT_MASK board_mask_interrupts
#define taskENTER_CRITICAL_FROM_ISR() 0
#define taskEXIT_CRITICAL_FROM_ISR(state) (void)(state)

#elif defined(KERNEL_ESPRESSIF)
typedef UBaseType_t portMUX_TYPE;
#define portMUX_INITIALIZER_UNLOCKED 0
#define portENTER_CRITICAL_SAFE(lock) (*(lock) = kernel_masks())
#define portEXIT_CRITICAL_SAFE(lock) board_mask_interrupts(*(lock))

#elif defined(KERNEL_MPU)
#define portUSING_MPU_WRAPPERS 1

#else
#define portHAS_NESTED_INTERRUPTS 0
#define portSET_INTERRUPT_MASK_FROM_ISR() 0
#define portCLEAR_INTERRUPT_MASK_FROM_ISR(state) (void)(state)
#endif

#endif
