#include "table/loads.h"

#include "table/choice.h"
#include "table/slots/slot.h"

#include <string.h>

/* The seqlock's reading side. It makes one attempt, and leaves the rest to the table's own load. */
#define LOAD_BY(copy) \
    const struct slot *slot = slot_of(object); \
    struct stamp stamp = read_stamp(slot, model); \
    if (LIKELY(is_quiet(slot))) { \
        copy(result, object, size); \
        if (LIKELY(stamp_holds(slot, stamp))) \
            return; \
    } \
    atomrt_load_contended(size, object, result)

static NOINLINE void load_any(size_t size, void *object, void *result, int model)
{
    LOAD_BY(memcpy);
}

#ifdef PORT_HAS_LONG_COPY
static HOT void load_in_loop(size_t size, void *object, void *result, int model)
{
    if (UNLIKELY(size > SMALLEST_PAGE)) {
        load_any(size, object, result, model);
        return;
    }
    LOAD_BY(port_copy_long);
}
#endif

/* The same with the value in registers. It writes `result` only once the stamp has held. */
#define DEFINE_CHUNKED(unit, TARGET) \
    INLINE TARGET void load_by_##unit(size_t count, size_t size, void *object, void *result, \
                                      int model) \
    { \
        const struct slot *slot = slot_of(object); \
        struct stamp stamp = read_stamp(slot, model); \
        if (LIKELY(is_quiet(slot))) { \
            chunk##unit value[MOST_CHUNKS]; \
            EACH_CHUNK(i) value[i] = CHUNK(unit, object, i); \
            if (LIKELY(stamp_holds(slot, stamp))) { \
                EACH_CHUNK(i) CHUNK(unit, result, i) = value[i]; \
                LEAVE_##unit(); \
                return; \
            } \
            LEAVE_##unit(); \
        } \
        atomrt_load_contended(size, object, result); \
    }

#define DEFINE_SHAPE(unit, count, TARGET) \
    static HOT TARGET void load_##unit##_times_##count(size_t size, void *object, void *result, \
                                                       int model) \
    { \
        if (IS_BELOW_A_CHUNK(unit, count)) \
            load_any(size, object, result, model); \
        else \
            load_by_##unit(count, size, object, result, model); \
    }
EACH_UNIT(DEFINE_CHUNKED)
EACH_CHUNKED_SHAPE(DEFINE_SHAPE)
#undef DEFINE_CHUNKED
#undef DEFINE_SHAPE

#define CHUNKED_LOAD(unit, count, TARGET) load_##unit##_times_##count,
load_function *const atomrt_loads[SHAPE_COUNT] = {
    EACH_CHUNKED_SHAPE(CHUNKED_LOAD) IF_LOOP(load_in_loop, ) load_any,
};
