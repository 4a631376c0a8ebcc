/*
 * How long a compare-and-swap loop waits after losing a race. Meanwhile the winner keeps the cache
 * line, and finishes many operations for the price of one.
 */
#ifndef ATOMRT_BASE_BACK_OFF_H
#define ATOMRT_BASE_BACK_OFF_H

#include "base/base.h"

enum { FIRST_BACK_OFF = 8, BACK_OFF_DOUBLINGS = 3 };

/*
 * In pauses of some 20 ns, counting losses from 0. Every second loss gets none: the attempt before
 * it has just fetched the line and the value, so this one nearly always wins, which keeps it fair.
 */
INLINE unsigned pauses_after(unsigned losses)
{
    unsigned doublings = losses / 2 < BACK_OFF_DOUBLINGS ? losses / 2 : BACK_OFF_DOUBLINGS;
    return losses % 2 ? 0 : (unsigned)FIRST_BACK_OFF << doublings;
}

#endif
