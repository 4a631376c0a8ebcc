/*
 * An interrupt and the main loop both add to two counters. A Cortex-M0 has no atomic instructions,
 * so the compiler calls atomrt for the atomic one. The other loses updates.
 */
#include "board.h"

#include <stdatomic.h>

enum { ROUNDS = 100000 };

static _Atomic uint64_t atomic_count;
static volatile uint64_t volatile_count;
static volatile uint32_t ticks;

static void count(void)
{
    atomic_count += 1;
    volatile_count += 1;
}

void on_tick(void)
{
    count();
    ticks++;
}

int main(void)
{
    set_tick(997);
    for (int round = 0; round < ROUNDS; round++)
        count();
    set_tick(0);

    uint32_t updates = ROUNDS + ticks;
    print_count("updates:          ", updates);
    print_count("lost by volatile: ", updates - (uint32_t)volatile_count);
    print_count("lost by _Atomic:  ", updates - (uint32_t)atomic_count);
    return atomic_count != updates;
}
