/*
 * One slot of the lock table. docs/table.md explains the protocol and tests/model/portable.pml
 * checks it. A writer takes `owner`, stages the old value, makes `sequence` odd, writes the object,
 * makes `sequence` even and gives `owner` back. A reader only reads.
 *
 * The write takes effect when the sequence turns even, and no sooner: whoever sees the new value
 * may free the object.
 */
#ifndef ATOMRT_TABLE_SLOTS_SLOT_H
#define ATOMRT_TABLE_SLOTS_SLOT_H

#include "arch/word.h"
#include "os/threads.h"

enum { SLOT_COUNT = 256, STAGE_SIZE = 256 };

/*
 * Any other owner is a thread. Starting as UNUSED sends a slot's first writer down the slow path.
 * GONE stands for a thread that a fork left behind.
 */
enum { OWNER_UNUSED = 0, OWNER_FREE = 1, OWNER_GONE = 2 };

/* The low bit of `wakeups`. Adding 1 clears it and counts a wake-up in one step. */
enum { HAS_SLEEPERS = 1 };

/* The low bit of `swapped`: the stage holds the piece that starts there. */
enum { PIECE_IS_STAGED = 1 };

struct slot {
    uintptr_t owner;
    uintptr_t sequence;
    uintptr_t laps;    /* extends a 32-bit sequence */
    uint32_t wakeups;  /* the futex */
    uint32_t standoff; /* how long a starving thread asks writers to keep away */

    /*
     * The write in progress, valid while the sequence is odd. Leak checkers and garbage collectors
     * scan the table, so afterwards nothing here may look like one of the program's pointers. The
     * stage is wiped and not disguised, because until then it may hold a value's only copy.
     */
    uintptr_t target; /* the object's address, disguised */
    size_t size;
    const unsigned char *source; /* of a value too large for the stage */
    size_t swapped;              /* how much of such a value is known to be in place */
    _Alignas(CACHE_LINE) unsigned char stage[STAGE_SIZE];
    uint32_t fingerprint; /* of the object and the source, while the owner is GONE */
} __attribute__((aligned(2 * CACHE_LINE))); /* some CPUs fetch lines in pairs */

extern HIDDEN struct slot atomrt_slots[SLOT_COUNT];

_Static_assert(sizeof atomrt_slots <= 128 << 10, "the table's size is documented");

/* Only the offset in the page counts, so that two mappings of one page share their slots. */
INLINE struct slot *slot_of(const void *object)
{
    enum { GRAIN = SMALLEST_PAGE / SLOT_COUNT };
    size_t offset = (uintptr_t)object & (SMALLEST_PAGE - GRAIN);
    void *slot = (unsigned char *)atomrt_slots + offset * (sizeof(struct slot) / GRAIN);
    /* Otherwise the compiler works out each member's address from the start. */
    __asm__("" : "+r"(slot));
    return __builtin_assume_aligned(slot, _Alignof(struct slot));
}

INLINE uintptr_t disguise(const void *object)
{
    return ~(uintptr_t)object;
}

INLINE unsigned char *undisguise(uintptr_t target)
{
    return (unsigned char *)~target;
}

INLINE bool is_thread(uintptr_t owner)
{
    return owner > OWNER_FREE;
}

/*
 * A 32-bit sequence could wrap while a reader is paused, so laps are counted well before it does.
 */
enum { COUNTS_LAPS = sizeof(uintptr_t) < 8, STEPS_IN_A_LAP = 1 << 30 };

struct stamp {
    uintptr_t laps;
    uintptr_t sequence;
};

/* Acquire: what is read next is no older than the stamp. */
INLINE struct stamp read_stamp(const struct slot *slot)
{
    struct stamp stamp;
    stamp.laps = COUNTS_LAPS ? word_load(&slot->laps, ORDER_ACQUIRE) : 0;
    stamp.sequence = word_load(&slot->sequence, ORDER_ACQUIRE);
    return stamp;
}

INLINE bool stamp_holds(const struct slot *slot, struct stamp stamp)
{
    /* Pairs with the writer's store fences: having read any newer byte, we see a newer stamp. */
    port_fence(ORDER_ACQUIRE);
    if (!COUNTS_LAPS)
        return word_load(&slot->sequence, ORDER_RELAXED) == stamp.sequence;
    /* Acquire, so that the laps are read second. */
    return word_load(&slot->sequence, ORDER_ACQUIRE) == stamp.sequence &&
           word_load(&slot->laps, ORDER_RELAXED) == stamp.laps;
}

INLINE void leading_load_fence(int model)
{
    /* Keeps a seq_cst load after an earlier seq_cst store; x86 fences at the store instead. */
    if (!PORT_TOTAL_STORE_ORDER && load_order(model) == ORDER_SEQ_CST)
        port_fence(ORDER_SEQ_CST);
}

/* An owner seen here may have a finished write still buffered, so only a free slot will do. */
INLINE bool is_quiet(const struct slot *slot)
{
    return !is_thread(word_load(&slot->owner, ORDER_RELAXED));
}

/* Announces a write, once the old value is staged. Returns the odd sequence, for end_write. */
INLINE uintptr_t begin_write(struct slot *slot, void *object, size_t size)
{
    uintptr_t odd = slot->sequence + 1;
    word_store(&slot->target, disguise(object), ORDER_RELAXED);
    word_store(&slot->size, size, ORDER_RELAXED);
    if (COUNTS_LAPS && UNLIKELY(odd % STEPS_IN_A_LAP == 1))
        word_store(&slot->laps, slot->laps + 1, ORDER_RELAXED);
    /* Release: whoever sees the odd sequence sees the description and the stage. */
    word_store(&slot->sequence, odd, ORDER_RELEASE);
    /* No byte of the object may change before the sequence has. */
    port_store_fence();
    return odd;
}

/* The same for a value too large to stage. A forked child finishes the write from `source`. */
INLINE void begin_unstaged_write(struct slot *slot, void *object, size_t size, const void *source)
{
    slot->source = source;
    slot->swapped = 0;
    begin_write(slot, object, size);
}

/* The caller goes on to wipe what it put into the slot. */
INLINE void end_write(struct slot *slot, uintptr_t odd)
{
    /* Release: whoever sees the even sequence sees the whole object. */
    word_store(&slot->sequence, odd + 1, ORDER_RELEASE);
    /* No byte of the stage may be wiped before the sequence has changed. */
    port_store_fence();
}

INLINE void end_unstaged_write(struct slot *slot)
{
    end_write(slot, slot->sequence);
    slot->source = NULL;
}

#endif
