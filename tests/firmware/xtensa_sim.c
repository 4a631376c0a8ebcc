/* QEMU's Xtensa "sim" machine, with the call0 ABI: the first timer, and simulator calls. */
#include "board.h"

enum { EXIT = 1, WRITE = 4, TIMER_ON = 1 << 6, LEVEL_BITS = 15, LEVEL_1_INTERRUPT = 4 };

#if __GCC_ATOMIC_INT_LOCK_FREE == 2
#define IF_S32C1I(instructions) instructions
#else
#define IF_S32C1I(instructions)
#endif

/*
 * The vectors come first. That of exceptions in kernel mode is at 0x30 on the lx106 and at 0x300 on
 * the de212, where S32C1I faults until ATOMCTL allows it.
 */
// clang-format off
__asm__(".pushsection .start, \"ax\"\n"
        ".Lvectors: j reset\n"
        ".org 0x30\n j .Ltrap\n"
        ".org 0x300\n j .Ltrap\n"
        ".balign 4\n"
        ".Lstack: .word stack_top\n"
        ".Lbase: .word .Lvectors\n"
        "reset:\n"
        "l32r a1, .Lstack\n"
        "l32r a2, .Lbase\n wsr a2, vecbase\n"
        "movi a2, 0\n wsr a2, intenable\n wsr a2, ps\n rsync\n"
        IF_S32C1I("movi a2, 0x15\n wsr a2, atomctl\n")
        "call0 start\n"
        ".Ltrap: addi a1, a1, -64\n"
        ".irp n, 0, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11\n s32i a\\n, a1, 4 * \\n\n .endr\n"
        "rsr a2, sar\n s32i a2, a1, 48\n"
        IF_S32C1I("rsr a2, scompare1\n s32i a2, a1, 52\n")
        "rsr a2, exccause\n call0 on_trap\n"
        IF_S32C1I("l32i a2, a1, 52\n wsr a2, scompare1\n")
        "l32i a2, a1, 48\n wsr a2, sar\n"
        ".irp n, 0, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11\n l32i a\\n, a1, 4 * \\n\n .endr\n"
        "addi a1, a1, 64\n rfe\n"
        ".popsection");
// clang-format on

static void ask_host(uintptr_t request, uintptr_t first, const void *second, uintptr_t third)
{
    __asm__ volatile(
        "mov a2, %0\n\tmov a3, %1\n\tmov a4, %2\n\tmov a5, %3\n\tsimcall" ::"r"(request),
        "r"(first), "r"(second), "r"(third)
        : "a2", "a3", "a4", "a5", "memory");
}

void board_print(const char *text)
{
    for (; *text; text++)
        ask_host(WRITE, 1, text, 1);
}

void board_exit(bool passed)
{
    for (;;)
        ask_host(EXIT, !passed, 0, 0);
}

void board_set_timer(uint32_t instructions)
{
    uint32_t now;
    __asm__ volatile("rsr %0, ccount" : "=r"(now));
    __asm__ volatile(
        "wsr %0, ccompare0\n\twsr %1, intenable\n\trsync" ::"r"(now + 4 * instructions),
        "r"(instructions ? TIMER_ON : 0)
        : "memory");
}

void board_mask_interrupts(bool masked)
{
    uint32_t status;
    if (masked)
        __asm__ volatile("rsil %0, 1" : "=r"(status)::"memory");
    else
        __asm__ volatile("rsil %0, 0" : "=r"(status)::"memory");
}

bool board_interrupts_are_masked(void)
{
    uint32_t status;
    __asm__ volatile("rsr %0, ps" : "=r"(status)::"memory");
    return status & LEVEL_BITS;
}

static __attribute__((used)) void on_trap(uint32_t cause)
{
    if (cause != LEVEL_1_INTERRUPT) {
        board_print("fault\n");
        board_exit(false);
    }
    on_timer();
}
