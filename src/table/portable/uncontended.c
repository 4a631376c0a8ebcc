/* The portable table's uncontended writes. */
#include "table/portable/portable.h"

#include <string.h>

static NOINLINE int attend_and_return(struct slot *slot, int result)
{
    atomrt_attend_to_waiters(slot, LONGEST_STANDOFF);
    return result;
}

INLINE int release_and_return(struct slot *slot, int result)
{
    return UNLIKELY(give_up_slot(slot)) ? attend_and_return(slot, result) : result;
}

#define DEFINE_CHUNKED(unit, TARGET) \
    INLINE TARGET int write_by_##unit(size_t count, size_t size, void *object, \
                                      const void *desired, void *other, enum kind kind) \
    { \
        struct slot *slot = slot_of(object); \
        if (!claim_slot(slot)) \
            return atomrt_portable_write(size, object, desired, other, kind, false); \
        if (kind == KIND_COMPARE) { \
            chunk##unit difference = {0}; \
            EACH_CHUNK(i) difference |= CHUNK(unit, object, i) ^ CHUNK(unit, other, i); \
            if (UNLIKELY(ANY_BIT_##unit(difference))) { \
                EACH_CHUNK(i) CHUNK(unit, other, i) = CHUNK(unit, object, i); \
                LEAVE_##unit(); \
                return release_and_return(slot, false); \
            } \
        } \
        chunk##unit value[MOST_CHUNKS]; \
        EACH_CHUNK(i) value[i] = CHUNK(unit, desired, i); \
        EACH_CHUNK(i) \
        { \
            chunk##unit old = CHUNK(unit, object, i); \
            CHUNK(unit, slot->stage, i) = old; \
            if (kind == KIND_EXCHANGE) \
                CHUNK(unit, other, i) = old; \
        } \
        uintptr_t odd = begin_write(slot, object, size); \
        EACH_CHUNK(i) CHUNK(unit, object, i) = value[i]; \
        end_write(slot, odd); \
        EACH_CHUNK(i) CHUNK(unit, slot->stage, i) = (chunk##unit){0}; \
        LEAVE_##unit(); \
        return release_and_return(slot, true); \
    }

static NOINLINE int write_any(size_t size, void *object, const void *desired, void *other,
                              enum kind kind)
{
    return atomrt_portable_write(size, object, desired, other, kind, claim_slot(slot_of(object)));
}

INLINE int write_unstaged(size_t size, void *object, const void *desired, void *other,
                          enum kind kind)
{
    struct slot *slot = slot_of(object);
    bool is_owner = claim_slot(slot);
    if (!is_owner || shares_buffer(desired, other, kind))
        return atomrt_portable_write(size, object, desired, other, kind, is_owner);
    if (kind == KIND_COMPARE && UNLIKELY(memcmp(object, other, size) != 0)) {
        memcpy(other, object, size);
        return release_and_return(slot, false);
    }
    if (kind == KIND_EXCHANGE)
        memcpy(other, object, size);
    begin_unstaged_write(slot, object, size, desired);
    port_copy_exactly(object, desired, size);
    end_unstaged_write(slot);
    return release_and_return(slot, true);
}

DEFINE_WRITES(small, , write_any(size, object, desired, other, kind))
DEFINE_WRITES(large, , write_unstaged(size, object, desired, other, kind))

#define DEFINE_SHAPE(unit, count, TARGET) \
    DEFINE_WRITES(by_##unit##_times_##count, TARGET, \
                  IS_BELOW_A_CHUNK(unit, count) \
                      ? write_any(size, object, desired, other, kind) \
                      : write_by_##unit(count, size, object, desired, other, kind))
EACH_UNIT(DEFINE_CHUNKED)
EACH_CHUNKED_SHAPE(DEFINE_SHAPE)

_Static_assert((CLASS_STEP * LARGE_CLASS) == STAGE_SIZE,
               "the large class is what cannot be staged");

COLD struct writes atomrt_portable_writes_for(size_t largest)
{
    EACH_CHUNKED_SHAPE(RETURN_WRITES_IF_SERVED)
    return largest > STAGE_SIZE ? WRITES(large) : WRITES(small);
}
