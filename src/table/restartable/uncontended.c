/*
 * The restartable table's uncontended writes. Each reads what it needs under a stamp, claims the
 * slot, and does the rest in one sequence, which first checks that the stamp still holds.
 */
#include "table/restartable/restartable.h"

#include "table/restartable/takeover.h"
#include "table/slots/owner.h"

#include <string.h>

#ifdef HAS_RESTARTABLE_TABLE

_Static_assert(offsetof(struct slot, owner) == 0 && OWNER_FREE == 1 &&
                   offsetof(struct job, size) == 8 && offsetof(struct job, source) == 16,
               "the ports' sequences rely on these");

INLINE bool claim_for_sequence(struct slot *slot)
{
    return LIKELY(thread_is_restartable()) && claim_slot(slot);
}

static COLD int tidy_up(struct slot *slot, uintptr_t published, int result)
{
    if (published)
        atomrt_restartable_finish(slot, published);
    else
        atomrt_stand_off_briefly(slot);
    return result;
}

/* After a sequence that has published its copy. */
INLINE int conclude(struct slot *slot, struct stamp stamp, enum reach reach, int result)
{
    if (UNLIKELY(reach != REACHED_COMMIT))
        return tidy_up(slot, stamp.sequence + 1, result);
    /* seq_cst's trailing fence. Under total store order readers heed the owner instead. */
    fence_unless_total_order();
    return UNLIKELY(word_load(&slot->standoff, ORDER_RELAXED)) ? tidy_up(slot, 0, result) : result;
}

/* An exchange that has one buffer for both values cannot give up the old one first. */
INLINE bool shares_buffer(const void *desired, const void *other, enum kind kind)
{
    return kind == KIND_EXCHANGE && UNLIKELY(other == desired);
}

#define SEQUENCE_OPERANDS(to, from) \
    own_restart_area(), slot, port_thread_id(), stamp.sequence, to, from, size
#define WRITE_SLOWLY() atomrt_restartable_write(size, object, desired, other, kind)

/* A comparison that fails is a load, with a load's fences and no claim. */
#define DEFINE_CHUNKED(unit, its_count, TARGET) \
    INLINE TARGET int write_##unit##_times_##its_count(size_t size, void *object, \
                                                       const void *desired, void *other, \
                                                       enum kind kind, enum order order) \
    { \
        const size_t count = its_count; \
        struct slot *slot = slot_of(object); \
        chunk##unit value[MOST_CHUNKS]; \
        if (shares_buffer(desired, other, kind)) \
            return WRITE_SLOWLY(); \
        if (kind == KIND_COMPARE) \
            leading_load_fence(reading_part(order)); \
        struct stamp stamp = read_stamp(slot); \
        if (kind == KIND_EXCHANGE) \
            EACH_CHUNK(i) CHUNK(unit, other, i) = CHUNK(unit, object, i); \
        if (kind == KIND_COMPARE) { \
            chunk##unit difference = {0}; \
            EACH_CHUNK(i) value[i] = CHUNK(unit, object, i); \
            EACH_CHUNK(i) difference |= value[i] ^ CHUNK(unit, other, i); \
            if (UNLIKELY(ANY_BIT_##unit(difference))) { \
                if (!is_quiet(slot) || !stamp_holds(slot, stamp)) \
                    return WRITE_SLOWLY(); \
                EACH_CHUNK(i) CHUNK(unit, other, i) = value[i]; \
                return false; \
            } \
        } \
        EACH_CHUNK(i) value[i] = CHUNK(unit, desired, i); \
        enum reach reach = REACHED_NOTHING; \
        if (claim_for_sequence(slot)) \
            reach = port_write_chunks(unit, its_count, TAIL_CHUNKS(unit, its_count), value, \
                                      SEQUENCE_OPERANDS(object, desired)); \
        return UNLIKELY(reach == REACHED_NOTHING) ? WRITE_SLOWLY() \
                                                  : conclude(slot, stamp, reach, true); \
    }

/* Only a small object is probed: a load of a larger one waits for a page fault in either table. */
INLINE enum reach copy_in_sequence(struct slot *slot, struct stamp stamp, void *to,
                                   const void *from, size_t size, bool is_large)
{
    if (!is_large)
        touch_ends(from, size);
    if (!claim_for_sequence(slot))
        return REACHED_NOTHING;
    if (!is_large)
        return port_write_bytes(16, 1, SEQUENCE_OPERANDS(to, from));
    IF_WIDE(if (LIKELY(cpu_has(PORT_WIDE_COPY_FEATURE))) return port_write_bytes(
                32, 0, SEQUENCE_OPERANDS(to, from));)
    return port_write_bytes(16, 0, SEQUENCE_OPERANDS(to, from));
}

/*
 * With no temporary, a failed comparison copies the other way in the sequence. The stamp's check
 * there is what makes the mismatch certain before `other` changes.
 */
INLINE int write_bytes(size_t size, void *object, const void *desired, void *other, enum kind kind,
                       bool is_large)
{
    struct slot *slot = slot_of(object);
    if (UNLIKELY(size - 1 >= LONGEST_COPY) || shares_buffer(desired, other, kind))
        return WRITE_SLOWLY();
    struct stamp stamp = read_stamp(slot);
    if (kind == KIND_EXCHANGE)
        memcpy(other, object, size);
    bool matches = kind != KIND_COMPARE || memcmp(object, other, size) == 0;
    enum reach reach = copy_in_sequence(slot, stamp, matches ? object : other,
                                        matches ? desired : object, size, is_large);
    return UNLIKELY(reach == REACHED_NOTHING) ? WRITE_SLOWLY()
                                              : conclude(slot, stamp, reach, matches);
}

static NOINLINE int write_small(size_t size, void *object, const void *desired, void *other,
                                enum kind kind)
{
    return write_bytes(size, object, desired, other, kind, false);
}

DEFINE_WRITES(small, , write_small(size, object, desired, other, kind))
DEFINE_WRITES(large, , write_bytes(size, object, desired, other, kind, true))

#define DEFINE_SHAPE(unit, count, TARGET) \
    DEFINE_CHUNKED(unit, count, TARGET) \
    DEFINE_WRITES(by_##unit##_times_##count, TARGET, \
                  IS_BELOW_A_CHUNK(unit, count) \
                      ? write_small(size, object, desired, other, kind) \
                      : write_##unit##_times_##count(size, object, desired, other, kind, order))
EACH_CHUNKED_SHAPE(DEFINE_SHAPE)

const struct writes atomrt_restartable_writes[] = WRITES_OF_EACH_SHAPE;

#endif
