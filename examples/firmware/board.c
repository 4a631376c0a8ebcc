/* Start-up, SysTick, and printing through the debugger's semihosting. */
#include "board.h"

struct systick {
    uint32_t control, reload, current;
};

#define SYSTICK (*(volatile struct systick *)0xe000e010)

enum { TICKING = 7, PRINT = 4, EXIT = 0x18, SUCCESS = 0x20026, FAILURE = 0x20023 };

void set_tick(uint32_t cycles)
{
    SYSTICK.reload = cycles;
    SYSTICK.current = 0;
    SYSTICK.control = cycles ? TICKING : 0;
}

static void semihost(uintptr_t operation, uintptr_t parameter)
{
    __asm__ volatile("mov r0, %0\n\tmov r1, %1\n\tbkpt 0xab" ::"r"(operation), "r"(parameter)
                     : "r0", "r1", "memory");
}

void print_count(const char *label, uint32_t count)
{
    char text[12];
    char *digit = text + sizeof text;
    *--digit = '\0';
    *--digit = '\n';
    do
        *--digit = (char)('0' + count % 10);
    while (count /= 10);
    semihost(PRINT, (uintptr_t)label);
    semihost(PRINT, (uintptr_t)digit);
}

void reset(void);
void reset(void)
{
    semihost(EXIT, main() == 0 ? SUCCESS : FAILURE);
}

extern char stack_top[];

static const void *const vectors[]
    __attribute__((section(".vectors"), used)) = {stack_top, reset, [15] = on_tick};
