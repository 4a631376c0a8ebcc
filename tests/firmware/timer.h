/* A timer interrupt that counts too, a fixed number of times. */
#ifndef TESTS_FIRMWARE_TIMER_H
#define TESTS_FIRMWARE_TIMER_H

#include "counters.h"

enum { INTERRUPTS = 5000 };

static volatile uint32_t interrupts;
/* One byte, which an AVR cannot read torn. */
static volatile bool is_done;

void on_timer(void)
{
    static uint32_t seed;
    count_everywhere();
    is_done = ++interrupts >= INTERRUPTS;
    board_set_timer(is_done ? 0 : next_interval(&seed));
}

#endif
