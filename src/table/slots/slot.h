/*
 * One slot of the table, as both protocols use it. docs/table.md gives the protocols.
 *
 * A slot is a seqlock for all the objects that hash to it. A writer becomes its owner, and keeps
 * `version` odd while it writes. A reader copies the object between two reads of `version`, and
 * keeps the copy if they agree.
 *
 * A write takes effect when the version turns even, and no sooner: whoever sees the new value may
 * free the object.
 */
#ifndef ATOMRT_TABLE_SLOTS_SLOT_H
#define ATOMRT_TABLE_SLOTS_SLOT_H

#include "arch/word.h"
#include "os/kernel.h"
#include "os/threads.h"
#include "table/slots/hash.h"
#include "table/slots/stamp.h"

enum { STAGE_SIZE = 256 };

/* A slot's `owner` is one of the first four, or else a port_thread_id with any of the two flags. */
enum {
    OWNER_UNUSED = 0, /* so that the first writer takes the slow path, and enrols the slot */
    OWNER_FREE = 1,
    OWNER_GONE = 2, /* a fork left the owner behind, and its object may still need mending */
    /* Only the restartable table heeds the rest. */
    OWNER_VACANT = 3,  /* a fork left a helper behind, and the job is still to be finished */
    OWNER_EVICTED = 4, /* it can start no restartable sequence here, but may still be in one */
    OWNER_PINNED = 8   /* it works outside restartable sequences, so nobody may take over */
};

/* The top bit of `wakeups`, whose other bits count the wake-ups. */
#define HAS_SLEEPERS (UINT32_C(1) << 31)

/*
 * What a job's next step copies. A job's progress is a phase plus an offset into the object. The
 * offset is a multiple of the stage's size, so the two fit one word.
 */
enum phase {
    PHASE_WRITE, /* source to object */
    /* An exchange whose source is also its other buffer repeats these three for each piece. */
    PHASE_STAGE,   /* source to stage */
    PHASE_SAVE,    /* object to other */
    PHASE_UNSTAGE, /* stage to object */
    /* In the phases from here on, the object is not torn. */
    PHASE_WIPE,            /* zeros to stage */
    PHASE_READ,            /* object to other */
    PHASE_READ_THEN_WRITE, /* the same, and then PHASE_WRITE */
    PHASE_COMPARE          /* compares object with other, and then PHASE_WRITE or PHASE_READ */
};

/*
 * The operation in progress, described so that another thread or a forked child can finish it. It
 * is valid while the version is odd. Leak checkers and garbage collectors would take an address in
 * the table for a reference, so addresses are disguised.
 */
struct job {
    uintptr_t target; /* the object */
    size_t size;
    uintptr_t source; /* the desired value; 0 if the old one is staged instead */
    /* These two are 0 in a free slot, so that a plain copy need set only the three above. */
    uintptr_t progress; /* an offset plus a phase */
    uintptr_t author;   /* the ID of the thread whose operation this is */
    uintptr_t other;    /* the buffer for the old value, or the expected one */
    uintptr_t verdict;  /* a bool that a failed comparison clears */
};

/* A value during a write. It may be a pointer's only copy, so it is wiped, not disguised. */
typedef unsigned char stage_bytes[STAGE_SIZE] __attribute__((aligned(CACHE_LINE)));

struct slot {
    uintptr_t owner;
    union {
        uintptr_t laps;      /* extends a 32-bit version */
        uintptr_t evictions; /* on 64-bit CPUs, tells one eviction of a thread from the next */
    };
    uintptr_t version;
    futex_word wakeups;  /* what waiters sleep on */
    futex_word standoff; /* how long a starving thread asks writers to keep away */
    struct job job;
    uint32_t fingerprint; /* of the object and the source, while the owner is GONE */
#ifndef ATOMRT_TABLE_WIDE
    stage_bytes stage;
#endif
} __attribute__((aligned(2 * CACHE_LINE))); /* some CPUs fetch lines in pairs */

extern HIDDEN struct slot atomrt_slots[SLOT_COUNT];

#ifdef ATOMRT_TABLE_WIDE
/* Apart, since few operations need one: slots then take a third of the pages, and TLB entries. */
extern HIDDEN stage_bytes atomrt_stages[SLOT_COUNT];
#define stage_of(slot) atomrt_stages[(slot)-atomrt_slots]
#else
_Static_assert(sizeof atomrt_slots <= 128 << 10, "the table's size is documented");
#define stage_of(slot) (slot)->stage
#endif

INLINE struct slot *slot_of(const void *object)
{
    size_t offset = bank_of(object) * SMALLEST_PAGE + ((uintptr_t)object & (SMALLEST_PAGE - GRAIN));
    void *slot = (unsigned char *)atomrt_slots + offset * (sizeof(struct slot) / GRAIN);
    /* Otherwise the compiler works out each member's address from the start. */
    __asm__("" : "+r"(slot));
    return __builtin_assume_aligned(slot, _Alignof(struct slot));
}

INLINE uintptr_t disguise(const void *object)
{
    return -(uintptr_t)object;
}

INLINE unsigned char *undisguise(uintptr_t target)
{
    return (unsigned char *)-target;
}

/* True of OWNER_GONE and OWNER_VACANT too, which stand for threads that a fork left behind. */
INLINE bool is_thread(uintptr_t owner)
{
    return owner > OWNER_FREE;
}

INLINE uintptr_t thread_of(uintptr_t owner)
{
    return owner & ~(uintptr_t)(OWNER_EVICTED | OWNER_PINNED);
}

INLINE enum phase phase_of(uintptr_t progress)
{
    return (enum phase)(progress % STAGE_SIZE);
}

INLINE size_t offset_of(uintptr_t progress)
{
    return progress - progress % STAGE_SIZE;
}

/*
 * While the version is odd: whether the job surely leaves this object alone. A target of the same
 * size may be the object under another address: a second mapping, or a pointer with another tag.
 * Relaxed: the caller checks its stamp afterwards.
 */
INLINE bool job_is_elsewhere(const struct slot *slot, size_t size, const void *object)
{
    uintptr_t distance = word_load(&slot->job.target, ORDER_RELAXED) ^ disguise(object);
    bool same_size = word_load(&slot->job.size, ORDER_RELAXED) == size;
    return distance != 0 && !(same_size && (distance & TELLING_BITS) == 0);
}

/*
 * Whether a reader may trust its stamp. An even version is not enough. On x86 a restartable writer
 * has no trailing fence, and may have returned while all its stores but the claim are still
 * buffered. A seq_cst load must not miss that write. Relaxed: stamp_holds orders it.
 */
INLINE bool is_quiet(const struct slot *slot)
{
    return !is_thread(word_load(&slot->owner, ORDER_RELAXED));
}

#endif
