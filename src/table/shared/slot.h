/*
 * One slot of the shared table, which lies in a file that several processes map. It is a seqlock
 * whose writers hold a robust mutex. docs/table.md gives the protocol.
 *
 * A write also describes itself in the process's own slot for the object, called its journal here.
 * That is how a forked child makes a private object whole, with no address or value in the file.
 */
#ifndef ATOMRT_TABLE_SHARED_SLOT_H
#define ATOMRT_TABLE_SHARED_SLOT_H

#include "os/sharing.h"
#include "table/slots/announce.h"
#include "table/slots/gate.h"
#include "table/slots/shapes.h"

/* Frozen, as docs/format.md gives it. */
enum { SHARED_SLOT_COUNT = 64, SHARED_SLOT_SIZE = 128, SHARED_GRAIN = 64 };

struct shared_slot {
    _Alignas(SHARED_SLOT_SIZE) uintptr_t version;
    _Alignas(8) uintptr_t laps;
    _Alignas(16) pthread_mutex_t mutex;
};

struct shared_table {
    struct table_header header;
    struct shared_slot slots[SHARED_SLOT_COUNT];
};

_Static_assert(sizeof(struct shared_table) == TABLE_FILE_SIZE, "the format is frozen");
_Static_assert(SHARED_GRAIN % GRAIN == 0, "one mutex must guard each journal");

/* Null until the process has either shared its table or used it. See request.c. */
extern HIDDEN struct shared_table *atomrt_shared_table;

/* The offset in the page is the same in every process. */
INLINE struct shared_slot *shared_slot_of(const void *object)
{
    /* A route is followed without acquiring, so for a moment this word may lag behind it. */
    struct shared_table *table;
    do
        table = word_load(&atomrt_shared_table, ORDER_RELAXED);
    while (UNLIKELY(!table));
    struct shared_slot *slot = &table->slots[(uintptr_t)object / SHARED_GRAIN % SHARED_SLOT_COUNT];
    /* As in slot_of. */
    __asm__("" : "+r"(slot));
    return slot;
}

/* Whether a reader may go on from this stamp. In a forked child only the journal shows a tear. */
INLINE bool is_at_rest(struct stamp stamp, const void *object)
{
    return LIKELY(!(stamp.version & 1) && is_quiet(slot_of(object)));
}

/* After pthread_mutex_trylock has given this error. */
HIDDEN void atomrt_finish_locking(struct shared_slot *slot, int error);

/* For the holder of the mutex, if the journal is not plainly free. */
HIDDEN void atomrt_clear_journal(struct slot *journal);

/* Takes the slot and the journal. The mutex acquires the last owner's work, and guards both. */
INLINE void lock_shared(struct shared_slot *slot, struct slot *journal)
{
    int error = pthread_mutex_trylock(&slot->mutex);
    if (UNLIKELY(error))
        atomrt_finish_locking(slot, error);
    /* Acquire: a child's recovery frees journals without the mutex. */
    if (UNLIKELY(word_load(&journal->owner, ORDER_ACQUIRE) !=
                 read_gate(ORDER_RELAXED).expected_owner))
        atomrt_clear_journal(journal);
    word_store(&journal->owner, port_thread_id(), ORDER_RELAXED);
}

/* The journal's begin_write must follow, whose fences keep the object behind this. */
INLINE void begin_shared_write(struct shared_slot *slot)
{
    count_lap(&slot->laps, slot->version + 1);
    word_store(&slot->version, slot->version + 1, ORDER_RELAXED);
}

/* The write takes effect here. Release: whoever sees that sees the object and the caller's work. */
INLINE void end_shared_write(struct shared_slot *slot)
{
    word_store(&slot->version, slot->version + 1, ORDER_RELEASE);
}

/* Every operation under the mutex is seq_cst, and a full barrier. */
INLINE void unlock_shared(struct shared_slot *slot, struct slot *journal)
{
    /* The trailing fence, and the journal's release. On x86, unlocking is a locked instruction. */
    fence_unless_total_order();
    word_store(&journal->owner, OWNER_FREE, ORDER_RELAXED);
    pthread_mutex_unlock(&slot->mutex);
}

/* A load that met a writer. */
HIDDEN void atomrt_shared_load_contended(size_t size, void *object, void *result);

#endif
