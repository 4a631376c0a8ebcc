/* Any Cortex-M board: SysTick for the timer and semihosting for the rest. */
#include "board.h"

#define SYSTICK ((volatile uint32_t *)0xe000e010)
#define PENDING (*(volatile uint32_t *)0xe000ed04)

enum { SYSTICK_CONTROL, SYSTICK_RELOAD, SYSTICK_CURRENT };
enum { WRITE_TEXT = 4, EXIT = 0x18, EXIT_PASSED = 0x20026, EXIT_FAILED = 0x20023 };

static void ask_host(uintptr_t request, uintptr_t argument)
{
    register uintptr_t first __asm__("r0") = request;
    register uintptr_t second __asm__("r1") = argument;
    __asm__ volatile("bkpt 0xab" : "+r"(first) : "r"(second) : "memory");
}

void board_print(const char *text)
{
    ask_host(WRITE_TEXT, (uintptr_t)text);
}

void board_exit(bool passed)
{
    for (;;)
        ask_host(EXIT, passed ? EXIT_PASSED : EXIT_FAILED);
}

void board_set_timer(uint32_t instructions)
{
    enum { RUN_WITH_INTERRUPT = 7, FORGET_TICK = 1 << 25 };
    SYSTICK[SYSTICK_CONTROL] = 0;
    PENDING = FORGET_TICK;
    SYSTICK[SYSTICK_RELOAD] = instructions;
    SYSTICK[SYSTICK_CURRENT] = 0;
    SYSTICK[SYSTICK_CONTROL] = instructions ? RUN_WITH_INTERRUPT : 0;
}

void board_mask_interrupts(bool masked)
{
    __asm__ volatile("msr primask, %0" ::"r"(masked) : "memory");
}

bool board_interrupts_are_masked(void)
{
    uint32_t masked;
    __asm__ volatile("mrs %0, primask" : "=r"(masked));
    return masked;
}

static void on_fault(void)
{
    board_print("fault\n");
    board_exit(false);
}

extern unsigned char stack_top[];
__attribute__((weak, alias("on_fault"))) void SVC_Handler(void);

static const void *const vectors[] __attribute__((section(".start"), used)) = {
    stack_top, start, on_fault, on_fault, [11] = SVC_Handler, [15] = on_timer};
