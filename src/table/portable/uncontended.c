/* The portable table's fast paths. Each is write_staged of slots/pinned.c, for one shape. */
#include "table/portable/portable.h"

#define DEFINE_CHUNKED(unit, TARGET) \
    INLINE TARGET int write_by_##unit(size_t count, size_t size, void *object, \
                                      const void *desired, void *other, enum kind kind) \
    { \
        struct slot *slot = slot_of(object); \
        if (!claim_for_write(slot, ORDER_SEQ_CST)) \
            return atomrt_portable_write(size, object, desired, other, kind, false); \
        if (kind == KIND_COMPARE) { \
            chunk##unit difference = {0}; \
            EACH_CHUNK(i) difference |= CHUNK(unit, object, i) ^ CHUNK(unit, other, i); \
            if (UNLIKELY(ANY_BIT_##unit(difference))) { \
                EACH_CHUNK(i) CHUNK(unit, other, i) = CHUNK(unit, object, i); \
                LEAVE_##unit(); \
                return release_and_return(slot, ORDER_SEQ_CST, false); \
            } \
        } \
        chunk##unit value[MOST_CHUNKS]; \
        EACH_CHUNK(i) value[i] = CHUNK(unit, desired, i); \
        EACH_CHUNK(i) \
        { \
            chunk##unit old = CHUNK(unit, object, i); \
            CHUNK(unit, stage_of(slot), i) = old; \
            if (kind == KIND_EXCHANGE) \
                CHUNK(unit, other, i) = old; \
        } \
        uintptr_t odd = begin_write(slot, object, size); \
        EACH_CHUNK(i) CHUNK(unit, object, i) = value[i]; \
        end_write(slot, odd); \
        EACH_CHUNK(i) CHUNK(unit, stage_of(slot), i) = (chunk##unit){0}; \
        LEAVE_##unit(); \
        return release_and_return(slot, ORDER_SEQ_CST, true); \
    }

static NOINLINE int write_any(size_t size, void *object, const void *desired, void *other,
                              enum kind kind)
{
    return atomrt_portable_write(size, object, desired, other, kind,
                                 claim_for_write(slot_of(object), ORDER_SEQ_CST));
}

typedef uintptr_t __attribute__((may_alias)) any_word;

/* Up to this size, three calls of the C library cost more than they save. */
enum { LARGEST_BY_WORDS = 8 * sizeof(any_word) };

#define EACH_WORD(i) for (size_t i = size / sizeof(any_word); i-- > 0;)
#define WORD(base, i) ((ONCE any_word *)(base))[i]

/* For a port without chunked shapes, which has just one class of sizes. */
INLINE int write_by_words(size_t size, void *object, const void *desired, void *other,
                          enum kind kind)
{
    uintptr_t alignment = size | (uintptr_t)object | (uintptr_t)desired | (uintptr_t)other;
    if (size - 1 >= LARGEST_BY_WORDS || alignment % sizeof(any_word) != 0 ||
        port_is_loaded_inline(size, object))
        return write_any(size, object, desired, other, kind);
    struct slot *slot = slot_of(object);
    if (!claim_for_write(slot, ORDER_SEQ_CST))
        return atomrt_portable_write(size, object, desired, other, kind, false);
    EACH_WORD (i)
        if (kind == KIND_COMPARE && UNLIKELY(WORD(object, i) != WORD(other, i)))
            return atomrt_portable_write(size, object, desired, other, kind, true);
    EACH_WORD (i)
        WORD(stage_of(slot), i) = WORD(object, i);
    uintptr_t odd = begin_write(slot, object, size);
    EACH_WORD (i) {
        WORD(object, i) = WORD(desired, i);
        if (kind == KIND_EXCHANGE)
            WORD(other, i) = WORD(stage_of(slot), i);
    }
    end_write(slot, odd);
    EACH_WORD (i)
        WORD(stage_of(slot), i) = 0;
    return release_and_return(slot, ORDER_SEQ_CST, true);
}

DEFINE_WRITES(any, ,
              CLASS_COUNT == 1 ? write_by_words(size, object, desired, other, kind)
                               : write_any(size, object, desired, other, kind))

#define DEFINE_SHAPE(unit, count, TARGET) \
    DEFINE_WRITES(by_##unit##_times_##count, TARGET, \
                  IS_BELOW_A_CHUNK(unit, count) \
                      ? write_any(size, object, desired, other, kind) \
                      : write_by_##unit(count, size, object, desired, other, kind))
EACH_UNIT(DEFINE_CHUNKED)
EACH_CHUNKED_SHAPE(DEFINE_SHAPE)
#undef DEFINE_CHUNKED
#undef DEFINE_SHAPE

#define CHUNKED_WRITES(unit, count, TARGET) WRITES(by_##unit##_times_##count),

_Static_assert((int)LARGEST_STEPPED <= STAGE_SIZE, "every chunked shape is staged");

const struct writes atomrt_portable_writes[SHAPE_COUNT] = {
    EACH_CHUNKED_SHAPE(CHUNKED_WRITES) IF_LOOP(WRITES(any), ) WRITES(any),
};
