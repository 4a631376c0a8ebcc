#include "table/slots/owner.h"

#include "os/kernel.h"

struct slot atomrt_slots[SLOT_COUNT];
#ifdef ATOMRT_TABLE_WIDE
stage_bytes atomrt_stages[SLOT_COUNT];
#endif
uint32_t atomrt_gate = GATE_OPEN;

void atomrt_wake_sleepers(struct slot *slot)
{
    /*
     * Counting the wake-up keeps a thread that is about to sleep from doing so. If the swap fails,
     * another thread is waking them. Relaxed: a woken thread synchronises through `owner`.
     */
    uint32_t wakeups = word_load(&slot->wakeups, ORDER_RELAXED);
    if ((wakeups & HAS_SLEEPERS) &&
        word_replace(&slot->wakeups, wakeups, (wakeups + 1) & ~HAS_SLEEPERS, ORDER_RELAXED))
        atomrt_futex_wake_all(&slot->wakeups);
}
