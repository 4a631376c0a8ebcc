/* The restartable table's uncontended writes, each one sequence. */
#include "table/restartable/restartable.h"

#include "table/restartable/takeover.h"
#include "table/slots/fork.h"

#include <string.h>

#ifdef HAS_RESTARTABLE_TABLE

_Static_assert(offsetof(struct slot, owner) == 0 && OWNER_FREE == 1 &&
                   offsetof(struct job, size) == 8 && offsetof(struct job, source) == 16,
               "the ports' sequences rely on these");

#define IN_THE_SLOT restart_area_offset(), slot, &atomrt_claimable_owner

/* Out of line, so that the callers need no frame. */
static COLD int resume(size_t size, void *object, const void *desired, void *other, enum kind kind,
                       enum reach reach)
{
    if (reach == REACHED_NOTHING)
        return atomrt_restartable_write(size, object, desired, other, kind);
    if (reach == REACHED_PUBLICATION)
        atomrt_restartable_finish(slot_of(object), object, desired);
    else
        atomrt_stand_off_briefly(slot_of(object));
    return reach != REACHED_MISMATCH;
}

#define RESUME(reach) resume(size, object, desired, other, kind, reach)

/* An exchange that has one buffer for both values cannot give up the old one first. */
INLINE bool shares_buffer(const void *desired, const void *other, enum kind kind)
{
    return kind == KIND_EXCHANGE && UNLIKELY(other == desired);
}

#define WRITE_BYTES(checks, stamp, to, from) \
    (IF_WIDE(LIKELY(cpu_has(PORT_WIDE_COPY_FEATURE)) \
                 ? port_write_bytes(32, checks, stamp, to, from, size, IN_THE_SLOT) \
                 :) port_write_bytes(16, checks, stamp, to, from, size, IN_THE_SLOT))

INLINE int store_bytes(size_t size, void *object, const void *desired)
{
    struct slot *slot = slot_of(object);
    enum reach reach =
        LIKELY(size <= LONGEST_COPY) ? WRITE_BYTES(0, 0, object, desired) : REACHED_NOTHING;
    return LIKELY(reach == REACHED_END) ? true
                                        : resume(size, object, desired, NULL, KIND_STORE, reach);
}

/*
 * Reads first, and the sequence checks that no write has come between. With no temporary, a failed
 * comparison copies the other way, so `other` changes only once that check has made it certain.
 */
INLINE int update_bytes(size_t size, void *object, const void *desired, void *other, enum kind kind)
{
    struct slot *slot = slot_of(object);
    if (UNLIKELY(size > LONGEST_COPY) || shares_buffer(desired, other, kind))
        return RESUME(REACHED_NOTHING);
    struct stamp stamp = read_stamp(slot);
    if (kind == KIND_EXCHANGE)
        memcpy(other, object, size);
    bool matches = kind == KIND_EXCHANGE || memcmp(object, other, size) == 0;
    void *to = matches ? object : other;
    const void *from = matches ? desired : object;
    enum reach reach = WRITE_BYTES(1, stamp.sequence, to, from);
    if (UNLIKELY(reach == REACHED_PUBLICATION))
        atomrt_restartable_finish(slot, to, from);
    else if (UNLIKELY(reach != REACHED_END))
        return RESUME(reach) && (matches || reach == REACHED_NOTHING);
    return matches;
}

INLINE int store_or_update(size_t size, void *object, const void *desired, void *other,
                           enum kind kind)
{
    return kind == KIND_STORE ? store_bytes(size, object, desired)
                              : update_bytes(size, object, desired, other, kind);
}

DEFINE_WRITES(any, , store_or_update(size, object, desired, other, kind))

#ifdef PORT_HAS_CHUNK_SEQUENCES

static NOINLINE int write_any(size_t size, void *object, const void *desired, void *other,
                              enum kind kind)
{
    if (kind == KIND_COMPARE)
        return any_compare_exchange(size, object, other, desired, 0, 0);
    if (kind == KIND_EXCHANGE)
        any_exchange(size, object, desired, other, 0);
    else
        any_store(size, object, desired, 0);
    return true;
}

#define WRITE_CHUNKS(unit, count, exchanges, compares, other) \
    port_write_chunks(unit, count, TAIL_CHUNKS(unit, count), exchanges, compares, other, object, \
                      desired, size, IN_THE_SLOT)

#define DEFINE_SHAPE(unit, count, TARGET) \
    INLINE int write_##unit##_times_##count(size_t size, void *object, const void *desired, \
                                            void *other, enum kind kind) \
    { \
        if (IS_BELOW_A_CHUNK(unit, count) || shares_buffer(desired, other, kind)) \
            return write_any(size, object, desired, other, kind); \
        struct slot *slot = slot_of(object); \
        enum reach reach = kind == KIND_STORE      ? WRITE_CHUNKS(unit, count, 0, 0, object) \
                           : kind == KIND_EXCHANGE ? WRITE_CHUNKS(unit, count, 1, 0, other) \
                                                   : WRITE_CHUNKS(unit, count, 0, 1, other); \
        if (reach == REACHED_MISMATCH && LIKELY(!word_load(&slot->standoff, ORDER_RELAXED))) \
            return false; \
        return LIKELY(reach == REACHED_END) ? true : RESUME(reach); \
    } \
    DEFINE_WRITES(by_##unit##_times_##count, , \
                  write_##unit##_times_##count(size, object, desired, other, kind))
EACH_CHUNKED_SHAPE(DEFINE_SHAPE)

const struct writes atomrt_restartable_writes[] = {WRITES(any), WRITES(any),
                                                   EACH_CHUNKED_SHAPE(CHUNKED_WRITES)};

#else

const struct writes atomrt_restartable_writes[] = {[0 ... SHAPE_COUNT - 1] = WRITES(any)};

#endif

#endif
