/* A seqlock's counter: a version, which is odd during a write, and the laps that extend it. */
#ifndef ATOMRT_TABLE_SLOTS_STAMP_H
#define ATOMRT_TABLE_SLOTS_STAMP_H

#include "arch/word.h"

/*
 * A 32-bit version could come round to the same value while a reader is paused. So writers also
 * count a lap for each quarter of its range.
 */
enum { COUNTS_LAPS = sizeof(uintptr_t) < 8, STEPS_IN_A_LAP = 1 << 30 };

/* For a writer that is about to store this odd version. */
INLINE void count_lap(uintptr_t *laps, uintptr_t odd)
{
    if (COUNTS_LAPS && UNLIKELY((odd - 1) % STEPS_IN_A_LAP == 0))
        word_store(laps, *laps + 1, ORDER_RELAXED);
}

/* What a reader notes before it copies, and checks afterwards. */
struct stamp {
    uintptr_t laps;
    uintptr_t version;
};

/*
 * Acquire: the copy that follows is no older than the stamp. A seq_cst load needs a full fence too,
 * except on x86, where the store has it. The load takes effect at that fence: if the stamp holds,
 * the object did not change from before it until after it.
 *
 * The laps need no fence. They matter only to a thread that is interrupted for long, and no CPU
 * moves a load across an interrupt.
 */
INLINE struct stamp read_counter(const uintptr_t *laps, const uintptr_t *version, int model)
{
    struct stamp stamp;
    stamp.laps = COUNTS_LAPS ? word_load(laps, ORDER_RELAXED) : 0;
    compiler_barrier();
    if (!PORT_TOTAL_STORE_ORDER && LIKELY(load_order(model) == ORDER_SEQ_CST)) {
        stamp.version = word_load(version, ORDER_RELAXED);
        port_fence(ORDER_SEQ_CST);
    } else {
        stamp.version = word_load(version, ORDER_ACQUIRE);
    }
    return stamp;
}

INLINE bool counter_shows(const uintptr_t *laps, const uintptr_t *version, struct stamp stamp)
{
    /* If we copied any byte of a newer write, we must see its version. Pairs with begin_write. */
    port_fence(ORDER_ACQUIRE);
    bool holds = word_load(version, ORDER_RELAXED) == stamp.version;
    compiler_barrier();
    return holds && (!COUNTS_LAPS || word_load(laps, ORDER_RELAXED) == stamp.laps);
}

/* For any kind of slot that has the two members. */
#define read_stamp(slot, model) read_counter(&(slot)->laps, &(slot)->version, model)
#define stamp_holds(slot, stamp) counter_shows(&(slot)->laps, &(slot)->version, stamp)

#endif
