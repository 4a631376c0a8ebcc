/* The restartable table's fast paths: writes that take just one restartable sequence. */
#include "table/restartable/restartable.h"

#include <string.h>

#ifdef HAS_RESTARTABLE_TABLE

#define FOLLOWS(type, second, first) \
    (offsetof(type, second) == offsetof(type, first) + sizeof((type){0}.first))

_Static_assert(offsetof(struct slot, owner) == 0 && FOLLOWS(struct slot, standoff, wakeups) &&
                   FOLLOWS(struct job, size, target) && FOLLOWS(struct job, progress, source),
               "the ports' assembly reaches each of these pairs with one instruction");

/* After an abort that came before the job was published. */
static NOINLINE int start_again(size_t size, void *object, const void *desired, void *other,
                                enum kind kind)
{
    return atomrt_restartable_write(size, object, desired, other, kind,
                                    &(struct waiter){.has_claimed = true});
}

/* After the outcome is settled, but with the job or some waiters still to see to. */
static COLD int conclude(struct slot *slot, const void *to, const void *from, enum reach reach,
                         bool matches)
{
    if (reach == REACHED_PUBLICATION)
        atomrt_restartable_finish(slot, to, from);
    else
        atomrt_attend_to_waiters(slot);
    return matches;
}

/*
 * For a caller that has claimed the slot. It reads the old value in plain C, and the restartable
 * sequence then checks that no write has come between. A comparison that fails must deliver the old
 * value without a temporary, so it publishes a job that copies from the object to `other`.
 */
static NOINLINE int write_claimed(size_t size, void *object, const void *desired, void *other,
                                  enum kind kind)
{
    struct slot *slot = slot_of(object);
    /* An odd version is that of a thread that has taken over. Made even, it fails the check. */
    uintptr_t version = read_stamp(slot, ORDER_ACQUIRE).version & ~(uintptr_t)1;
    if (kind == KIND_EXCHANGE)
        memcpy(other, object, size);
    bool matches = kind != KIND_COMPARE || memcmp(object, other, size) == 0;
    void *to = matches ? object : other;
    const void *from = matches ? desired : object;
#define WRITE_BY(unit) \
    port_write_claimed(unit, version, to, from, size, restart_area_offset(), slot)
    enum reach reach = IF_WIDE(LIKELY(has_wide_vectors()) ? WRITE_BY(32) :) WRITE_BY(16);
    if (UNLIKELY(reach <= REACHED_CLAIM))
        return start_again(size, object, desired, other, kind);
    return LIKELY(reach == REACHED_END) ? matches : conclude(slot, to, from, reach, matches);
}

INLINE bool takes_one_rseq(size_t size, const void *desired, const void *other, enum kind kind)
{
    return LIKELY(size <= LONGEST_COPY) && !shares_buffer(desired, other, kind);
}

/* After a failed claim. The fast path is far cheaper, so retry it while the owner keeps moving. */
static NOINLINE int contend(size_t size, void *object, const void *desired, void *other,
                            enum kind kind)
{
    struct slot *slot = slot_of(object);
    struct waiter waiter = {0};
    if (takes_one_rseq(size, desired, other, kind) && thread_is_restartable() &&
        read_gate(ORDER_RELAXED).expected_owner == OWNER_FREE)
        while (atomrt_keep_trying(slot, &waiter))
            if (word_load(&slot->owner, ORDER_RELAXED) == OWNER_FREE && claim_slot(slot))
                return write_claimed(size, object, desired, other, kind);
    return atomrt_restartable_write(size, object, desired, other, kind, &waiter);
}

/* Goes on from wherever the assembly left off. */
INLINE int resume(size_t size, void *object, const void *desired, void *other, enum kind kind,
                  enum reach reach)
{
    if (LIKELY(reach == REACHED_END))
        return true;
    if (reach == REACHED_NOTHING)
        return contend(size, object, desired, other, kind);
    if (reach == REACHED_CLAIM)
        return start_again(size, object, desired, other, kind);
    return conclude(slot_of(object), object, desired, reach, reach != REACHED_MISMATCH);
}

#define RESUME(reach) resume(size, object, desired, other, kind, reach)

static NOINLINE int write_any_size(size_t size, void *object, const void *desired, void *other,
                                   enum kind kind)
{
    if (takes_one_rseq(size, desired, other, kind) && LIKELY(thread_is_restartable()) &&
        claim_slot(slot_of(object)))
        return write_claimed(size, object, desired, other, kind);
    return contend(size, object, desired, other, kind);
}

DEFINE_WRITES(any_size, , write_any_size(size, object, desired, other, kind))

#ifdef PORT_CLAIMS_IN_RSEQ

/* Runs WRITE(whether it exchanges, whether it compares, the other buffer, ...). */
#define BY_KIND(WRITE, ...) \
    (kind == KIND_STORE      ? WRITE(0, 0, object, __VA_ARGS__) \
     : kind == KIND_EXCHANGE ? WRITE(1, 0, other, __VA_ARGS__) \
                             : WRITE(0, 1, other, __VA_ARGS__))

#define WRITE_LONG(...) port_claim_and_write_long(atomrt_gate, __VA_ARGS__)

INLINE int write_long(size_t size, void *object, const void *desired, void *other, enum kind kind)
{
    struct slot *slot = slot_of(object);
    if (!takes_one_rseq(size, desired, other, kind))
        return contend(size, object, desired, other, kind);
    enum reach reach = BY_KIND(WRITE_LONG, object, desired, size, restart_area_offset(), slot);
    /* The slot is still ours, and write_claimed delivers the old value. */
    if (kind == KIND_COMPARE && reach == REACHED_MISMATCH)
        return write_claimed(size, object, desired, other, kind);
    return RESUME(reach);
}

DEFINE_WRITES(in_loop, , write_long(size, object, desired, other, kind))

#define WRITE_CHUNKS(exchanges, compares, other, unit, count) \
    port_claim_and_write_chunks(unit, atomrt_gate, count, exchanges, compares, other, object, \
                                desired, size, restart_area_offset(), slot)

#define DEFINE_SHAPE(unit, count, TARGET) \
    INLINE int write_##unit##_times_##count(size_t size, void *object, const void *desired, \
                                            void *other, enum kind kind) \
    { \
        if (IS_BELOW_A_CHUNK(unit, count) || shares_buffer(desired, other, kind)) \
            return write_any_size(size, object, desired, other, kind); \
        struct slot *slot = slot_of(object); \
        enum reach reach = BY_KIND(WRITE_CHUNKS, unit, count); \
        if (reach == REACHED_MISMATCH && !has_waiters(slot)) \
            return false; \
        return RESUME(reach); \
    } \
    DEFINE_WRITES(in_rseq_by_##unit##_times_##count, , \
                  write_##unit##_times_##count(size, object, desired, other, kind))
EACH_CHUNKED_SHAPE(DEFINE_SHAPE)
#undef DEFINE_SHAPE

#define WRITES_IN_RSEQ(unit, count, TARGET) WRITES(in_rseq_by_##unit##_times_##count),

const struct writes atomrt_restartable_writes[SHAPE_COUNT] = {
    EACH_CHUNKED_SHAPE(WRITES_IN_RSEQ) WRITES(in_loop),
    WRITES(any_size),
};

#else

const struct writes atomrt_restartable_writes[SHAPE_COUNT] = {[0 ... SHAPE_ANY] = WRITES(any_size)};

#endif

#endif
