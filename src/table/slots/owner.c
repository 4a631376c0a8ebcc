#include "table/slots/owner.h"

#include "os/kernel.h"

struct slot atomrt_slots[SLOT_COUNT];
uint32_t atomrt_gate = GATE_OPEN;

void atomrt_wake_sleepers(struct slot *slot)
{
    /* Relaxed: a woken thread synchronises through the owner. Losing means another wakes them. */
    uint32_t wakeups = word_load(&slot->wakeups, ORDER_RELAXED);
    if ((wakeups & HAS_SLEEPERS) &&
        word_replace(&slot->wakeups, wakeups, (wakeups + 1) & ~HAS_SLEEPERS, ORDER_RELAXED))
        atomrt_futex_wake_all(&slot->wakeups);
}
