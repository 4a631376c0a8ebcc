/*
 * One Cortex-M whose tasks are unprivileged, so that their CPSID is ignored. Such a task makes a
 * supervisor call, and returns from it masked and privileged. It needs the privilege to unmask,
 * since with PRIMASK set a second supervisor call would be a HardFault.
 */
#include "section/pair.h"

#if SECTION_IS(unprivileged)
#if !defined(ARCH_ARM) || !IS_M_PROFILE
#error "ATOMRT_SECTION=unprivileged is for Cortex-M"
#endif

/* The other states are values of PRIMASK. */
enum { WAS_UNPRIVILEGED = 2, CONTROL_UNPRIVILEGED = 1 };

HIDDEN void atomrt_request_mask(void);
EXPORT void SVC_Handler(void);

/* The handler knows this call by its address, so its number need not be free. */
__attribute__((naked, used)) NOINLINE void atomrt_request_mask(void)
{
    __asm__("svc #0xa7\n\t"
            "bx lr");
}

/*
 * In the instructions that every Cortex-M has:
 *
 *     frame = EXC_RETURN names the process stack ? PSP : MSP;
 *     if (frame->pc is not after the SVC above)
 *         goto atomrt_next_svc_handler, with the registers and the stack as they were;
 *     PRIMASK = 1, CONTROL.nPRIV = 0;
 */
__attribute__((naked, used)) void SVC_Handler(void)
{
    __asm__(".syntax unified\n\t"
            "push {r0, r1, r2}\n\t"
            "add r0, sp, #12\n\t"
            "mov r1, lr\n\t"
            "lsls r1, r1, #29\n\t"
            "bpl 1f\n\t"
            "mrs r0, psp\n"
            "1: ldr r0, [r0, #24]\n\t"
            "ldr r1, 3f\n\t"
            "adds r1, #1\n\t" /* two bytes on, less the Thumb bit */
            "cmp r0, r1\n\t"
            "beq 2f\n\t"
            "ldr r0, 4f\n\t"
            "str r0, [sp, #8]\n\t"
            "pop {r0, r1, pc}\n"
            "2: cpsid i\n\t"
            "mrs r0, control\n\t"
            "movs r1, #1\n\t"
            "bics r0, r1\n\t"
            "msr control, r0\n\t"
            "add sp, #12\n\t"
            "bx lr\n\t"
            ".balign 4\n"
            "3: .word atomrt_request_mask\n"
            "4: .word atomrt_next_svc_handler");
}

__attribute__((weak)) EXPORT void atomrt_next_svc_handler(void)
{
    __builtin_trap();
}

EXPORT uintptr_t atomrt_enter_critical(void)
{
    /* Trying is exact. A test of the privilege could be stale by the time of the CPSID. */
    uintptr_t state = port_mask_interrupts();
    if (port_masking_took_effect())
        return state;
    atomrt_request_mask();
    /* The vector table may name another handler. */
    if (!port_masking_took_effect())
        atomrt_cannot_mask();
    return WAS_UNPRIVILEGED;
}

EXPORT void atomrt_leave_critical(uintptr_t state)
{
    port_restore_interrupts(state & ~(uintptr_t)WAS_UNPRIVILEGED);
    if (state == WAS_UNPRIVILEGED) {
        uint32_t control;
        __asm__ volatile("mrs %0, control" : "=r"(control));
        __asm__ volatile("msr control, %0\n\tisb" ::"r"(control | CONTROL_UNPRIVILEGED) : "memory");
    }
}
#endif
