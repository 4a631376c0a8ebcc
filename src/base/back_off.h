/*
 * How long a compare-and-swap loop waits after losing a race. Meanwhile the winner keeps the cache
 * line, and finishes many operations for the price of one.
 */
#ifndef ATOMRT_BASE_BACK_OFF_H
#define ATOMRT_BASE_BACK_OFF_H

#include "base/base.h"

enum { FIRST_BACK_OFF = 16, BACK_OFF_DOUBLINGS = 2 };

/*
 * In pauses of some 20 ns, counting losses from 0. Every second loss gets none: the attempt before
 * it has just fetched the line and the value, so this one nearly always wins, which keeps it fair.
 */
INLINE unsigned pauses_after(unsigned losses)
{
    unsigned doublings = losses / 2 < BACK_OFF_DOUBLINGS ? losses / 2 : BACK_OFF_DOUBLINGS;
    return losses % 2 ? 0 : (unsigned)FIRST_BACK_OFF << doublings;
}

/* Without a pause instruction. One lasts some 16 empty turns, but on a microcontroller just one. */
INLINE void spin_for(unsigned pauses)
{
    for (unsigned turns = pauses * (SYSTEM_IS_HOSTED ? 16 : 1); turns > 0; turns--)
        compiler_barrier();
}

#endif
