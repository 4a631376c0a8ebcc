/*
 * FreeRTOS's own critical section, in forms that work in a task, in a handler and before the
 * scheduler starts. Like the kernel's, it may leave the most urgent interrupts running.
 */
#include "section/pair.h"

#if SECTION_IS(freertos)
#ifdef ESP_PLATFORM
#include <freertos/FreeRTOS.h>
#else
#include <FreeRTOS.h>
#include <task.h>
#endif

#if defined(portUSING_MPU_WRAPPERS) && portUSING_MPU_WRAPPERS
#error "FreeRTOS-MPU's tasks cannot mask interrupts: define ATOMRT_SECTION=unprivileged"

#elif defined(portENTER_CRITICAL_SAFE)
/* Espressif's kernel gives each section a spinlock, and keeps the earlier mask itself. */
static portMUX_TYPE section_spinlock = portMUX_INITIALIZER_UNLOCKED;

EXPORT uintptr_t atomrt_enter_critical(void)
{
    portENTER_CRITICAL_SAFE(&section_spinlock);
    return 0;
}

EXPORT void atomrt_leave_critical(uintptr_t state)
{
    (void)state;
    portEXIT_CRITICAL_SAFE(&section_spinlock);
}

#elif (defined(configNUMBER_OF_CORES) && configNUMBER_OF_CORES > 1) || \
    (defined(configNUM_CORES) && configNUM_CORES > 1)
/* Guarded by the section. */
static UBaseType_t kernel_state;

/* This masks too, because the kernel's call does nothing until the scheduler starts. */
EXPORT uintptr_t atomrt_enter_critical(void)
{
    uintptr_t state = (uintptr_t)portSET_INTERRUPT_MASK();
    kernel_state = taskENTER_CRITICAL_FROM_ISR();
    return state;
}

EXPORT void atomrt_leave_critical(uintptr_t state)
{
    taskEXIT_CRITICAL_FROM_ISR(kernel_state);
    portCLEAR_INTERRUPT_MASK((UBaseType_t)state);
}

#elif defined(portHAS_NESTED_INTERRUPTS) && portHAS_NESTED_INTERRUPTS
EXPORT uintptr_t atomrt_enter_critical(void)
{
    return (uintptr_t)portSET_INTERRUPT_MASK_FROM_ISR();
}

EXPORT void atomrt_leave_critical(uintptr_t state)
{
    portCLEAR_INTERRUPT_MASK_FROM_ISR((UBaseType_t)state);
}

#else
/* Here the kernel's form for handlers may do nothing, and its form for tasks may unmask in one. */
EXPORT uintptr_t atomrt_enter_critical(void)
{
    return mask_and_check();
}

EXPORT void atomrt_leave_critical(uintptr_t state)
{
    port_restore_interrupts(state);
}
#endif
#endif
