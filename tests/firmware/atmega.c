/* An ATmega2560, with avr-libc's start-up code: the first UART, and Timer1. */
#include "board.h"

#define REGISTER(address) (*(volatile uint8_t *)(address))
#define STATUS REGISTER(0x5f)
#define UART_STATUS REGISTER(0xc0)
#define UART_CONTROL REGISTER(0xc1)
#define UART_DATA REGISTER(0xc6)
#define TIMER_FLAGS REGISTER(0x36)
#define TIMER_INTERRUPTS REGISTER(0x6f)
#define TIMER_CONTROL REGISTER(0x81)
#define TIMER_COUNT 0x84
#define TIMER_COMPARE 0x88

enum { INTERRUPTS_ON = 0x80, CAN_SEND = 0x20, SENDER_ON = 8, ON_MATCH = 2, RUN_TO_MATCH = 9 };

void board_print(const char *text)
{
    for (; *text; text++) {
        while (!(UART_STATUS & CAN_SEND))
            continue;
        UART_DATA = *text;
    }
}

void board_exit(bool passed)
{
    board_mask_interrupts(true);
    board_print(passed ? "status 0\n" : "status 1\n");
    for (;;)
        continue;
}

/* The high byte is latched until the low one is written. */
static void write_16(uintptr_t address, uint16_t value)
{
    REGISTER(address + 1) = value >> 8;
    REGISTER(address) = (uint8_t)value;
}

/* An 8-bit core needs several instructions for each of another's. */
void board_set_timer(uint32_t instructions)
{
    TIMER_CONTROL = 0;
    write_16(TIMER_COUNT, 0);
    write_16(TIMER_COMPARE, (uint16_t)(4 * instructions));
    TIMER_FLAGS = ON_MATCH;
    TIMER_INTERRUPTS = instructions ? ON_MATCH : 0;
    TIMER_CONTROL = instructions ? RUN_TO_MATCH : 0;
}

void board_mask_interrupts(bool masked)
{
    if (masked)
        __asm__ volatile("cli" ::: "memory");
    else
        __asm__ volatile("sei" ::: "memory");
}

bool board_interrupts_are_masked(void)
{
    return !(STATUS & INTERRUPTS_ON);
}

__attribute__((signal, used)) void __vector_17(void);
void __vector_17(void)
{
    on_timer();
}

/* The link line puts this before main. */
int __real_main(void);
int __wrap_main(void);
int __wrap_main(void)
{
    UART_CONTROL = SENDER_ON;
    board_mask_interrupts(false);
    board_exit(__real_main() == 0);
}
