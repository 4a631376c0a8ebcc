/* QEMU's RISC-V "virt" board, in machine mode. */
#include "board.h"

#define UART (*(volatile char *)0x10000000)
#define POWER (*(volatile uint32_t *)0x100000)
#define TIME (*(volatile uint32_t *)0x200bff8)
#define ALARM ((volatile uint32_t *)0x2004000)
#define WITH_CSR(instruction) ".option push\n.option arch, +zicsr\n" instruction "\n.option pop"

enum { POWER_OFF = 0x5555, POWER_OFF_FAILING = 0x13333, INTERRUPTS_ON = 8, TIMER_ON = 0x80 };

__asm__(".pushsection .start, \"ax\"\n"
        "la sp, stack_top\n"
        "la t0, on_trap\n" WITH_CSR("csrw mtvec, t0\ncsrsi mstatus, 8") "\n"
                                                                        "tail start\n"
                                                                        ".popsection");

void board_print(const char *text)
{
    while (*text)
        UART = *text++;
}

void board_exit(bool passed)
{
    for (;;)
        POWER = passed ? POWER_OFF : POWER_OFF_FAILING;
}

void board_set_timer(uint32_t instructions)
{
    ALARM[0] = TIME + instructions;
    ALARM[1] = 0;
    __asm__ volatile(WITH_CSR("csrw mie, %0")::"r"(instructions ? TIMER_ON : 0) : "memory");
}

void board_mask_interrupts(bool masked)
{
    if (masked)
        __asm__ volatile(WITH_CSR("csrc mstatus, %0")::"r"(INTERRUPTS_ON) : "memory");
    else
        __asm__ volatile(WITH_CSR("csrs mstatus, %0")::"r"(INTERRUPTS_ON) : "memory");
}

bool board_interrupts_are_masked(void)
{
    uint32_t status;
    __asm__ volatile(WITH_CSR("csrr %0, mstatus") : "=r"(status));
    return !(status & INTERRUPTS_ON);
}

static __attribute__((interrupt("machine"), aligned(4), used)) void on_trap(void)
{
    int32_t cause;
    __asm__ volatile(WITH_CSR("csrr %0, mcause") : "=r"(cause));
    if (cause >= 0) {
        board_print("fault\n");
        board_exit(false);
    }
    on_timer();
}
