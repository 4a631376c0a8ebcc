/*
 * One slot of the table, as both protocols use it. docs/table.md explains them. The owner makes
 * `version` odd while it writes an object, and a reader copies between two looks at it.
 *
 * The write takes effect when the sequence turns even, and no sooner: whoever sees the new value
 * may free the object.
 */
#ifndef ATOMRT_TABLE_SLOTS_SLOT_H
#define ATOMRT_TABLE_SLOTS_SLOT_H

#include "arch/word.h"
#include "os/kernel.h"
#include "os/threads.h"

/* The small table has a slot to each 64 bytes of a page, as GCC's library has a mutex. */
#ifdef ATOMRT_TABLE_SMALL
enum { SLOT_COUNT = 64 };
#else
enum { SLOT_COUNT = 256 };
#endif
enum { STAGE_SIZE = 256 };

/*
 * Any other owner is a thread, in bits above these. Starting as UNUSED sends a slot's first writer
 * down the slow path. GONE stands for a thread that a fork left behind.
 */
enum {
    OWNER_UNUSED = 0,
    OWNER_FREE = 1,
    OWNER_GONE = 2,
    /* Only the restartable table heeds the rest. */
    OWNER_VACANT = 3,  /* nobody, but there may be a job to finish */
    OWNER_EVICTED = 4, /* with a thread: it can start no sequence, but may still be in one */
    OWNER_PINNED = 8   /* with a thread: it works outside sequences, so nobody may take over */
};

/* The top bit of `wakeups`, whose other bits count the wake-ups. */
#define HAS_SLEEPERS (UINT32_C(1) << 31)

/* What a job does next, at an offset that is a multiple of the stage's size. */
enum phase {
    PHASE_WRITE, /* source to object */
    /* An exchange with one buffer, a piece at a time. */
    PHASE_STAGE,   /* source to stage */
    PHASE_SAVE,    /* object to other */
    PHASE_UNSTAGE, /* stage to object */
    /* From here on the object is whole. */
    PHASE_WIPE,            /* zeros to stage */
    PHASE_READ,            /* object to other */
    PHASE_READ_THEN_WRITE, /* the same, and then PHASE_WRITE */
    PHASE_COMPARE          /* object with other, and then PHASE_WRITE or PHASE_READ */
};

/*
 * The operation in progress, valid while the sequence is odd. Leak checkers and garbage collectors
 * scan the table, so every address is disguised.
 */
struct job {
    uintptr_t target; /* the object */
    size_t size;
    uintptr_t source; /* the desired value; 0 if the old one is staged instead */
    /* These two are 0 in a free slot, so that a plain copy need set only the three above. */
    uintptr_t progress; /* an offset plus a phase */
    uintptr_t author;   /* the thread that waits for the result; not disguised */
    uintptr_t other;
    uintptr_t verdict; /* a bool that a failed comparison clears */
};

struct slot {
    uintptr_t owner;
    union {
        uintptr_t laps;      /* extends a 32-bit sequence */
        uintptr_t evictions; /* on 64-bit CPUs, tells one eviction of a thread from the next */
    };
    uintptr_t version;
    futex_word wakeups;  /* what waiters sleep on */
    futex_word standoff; /* how long a starving thread asks writers to keep away */
    struct job job;
    uint32_t fingerprint; /* of the object and the source, while the owner is GONE */
    /* Wiped after use and not disguised, because until then it may hold a value's only copy. */
    _Alignas(CACHE_LINE) unsigned char stage[STAGE_SIZE];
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
    return -(uintptr_t)object;
}

INLINE unsigned char *undisguise(uintptr_t target)
{
    return (unsigned char *)-target;
}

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
 * While the sequence is odd: whether the job leaves this object alone. One of the same size and
 * page offset may be a second mapping of it. Relaxed, since the caller checks its stamp afterwards.
 */
INLINE bool job_is_elsewhere(const struct slot *slot, size_t size, const void *object)
{
    uintptr_t distance = word_load(&slot->job.target, ORDER_RELAXED) ^ disguise(object);
    bool same_size = word_load(&slot->job.size, ORDER_RELAXED) == size;
    return distance != 0 && !(same_size && distance % SMALLEST_PAGE == 0);
}

/*
 * A 32-bit sequence could wrap while a reader is paused, so laps are counted well before it does.
 */
enum { COUNTS_LAPS = sizeof(uintptr_t) < 8, STEPS_IN_A_LAP = 1 << 30 };

struct stamp {
    uintptr_t laps;
    uintptr_t version;
};

/*
 * What is read next is no older than the stamp. A seq_cst load takes effect at the full fence: if
 * the stamp holds, the object did not change from before that until after it. x86 fences at the
 * store instead.
 *
 * The laps need no fence. They matter only to a thread that is interrupted, and no CPU moves a load
 * across an interrupt.
 */
INLINE struct stamp read_stamp(const struct slot *slot, int model)
{
    struct stamp stamp;
    stamp.laps = COUNTS_LAPS ? word_load(&slot->laps, ORDER_RELAXED) : 0;
    compiler_barrier();
    if (!PORT_TOTAL_STORE_ORDER && LIKELY(load_order(model) == ORDER_SEQ_CST)) {
        stamp.version = word_load(&slot->version, ORDER_RELAXED);
        port_fence(ORDER_SEQ_CST);
    } else {
        stamp.version = word_load(&slot->version, ORDER_ACQUIRE);
    }
    return stamp;
}

INLINE bool stamp_holds(const struct slot *slot, struct stamp stamp)
{
    /* Pairs with the writer's store fences: having read any newer byte, we see a newer stamp. */
    port_fence(ORDER_ACQUIRE);
    bool holds = word_load(&slot->version, ORDER_RELAXED) == stamp.version;
    compiler_barrier();
    return holds && (!COUNTS_LAPS || word_load(&slot->laps, ORDER_RELAXED) == stamp.laps);
}

/* An owner seen here may have a finished write still buffered, so only a free slot will do. */
INLINE bool is_quiet(const struct slot *slot)
{
    return !is_thread(word_load(&slot->owner, ORDER_RELAXED));
}

#endif
