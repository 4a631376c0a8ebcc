/*
 * The uncontended table operations, a set for each class of sizes. Up to 128 bytes, or 256 with
 * wide vectors, each is straight-line code that keeps the value in registers and calls nothing.
 */
#include "table/portable/portable.h"

#include <string.h>

typedef uint64_t chunk16 __attribute__((vector_size(16), aligned(1), may_alias));
typedef uint64_t chunk32 __attribute__((vector_size(32), aligned(1), may_alias));

enum { MOST_CHUNKS = 8 };

/* A value is `count` chunks. The last 32 bytes, or last of two chunks, may overlap the rest. */
#define EACH_CHUNK(index) \
    _Pragma("GCC unroll 8") for (size_t index = 0; index < MOST_CHUNKS; index++) if (index < count)
#define CHUNK(unit, base, index) \
    (*(chunk##unit *)((unsigned char *)(base) + \
                      ((index) + ((unit) == 16 && count > 2 ? 2 : 1) < count \
                           ? (index) * (size_t)(unit) \
                           : size - (count - (index)) * (unit))))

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

static NOINLINE int attend_and_return(struct slot *slot, int result)
{
    atomrt_attend_to_waiters(slot);
    return result;
}

INLINE int release_and_return(struct slot *slot, int result)
{
    return UNLIKELY(give_up_slot(slot)) ? attend_and_return(slot, result) : result;
}

#define DEFINE_CHUNKED(unit, TARGET) \
    INLINE TARGET void load_by_##unit(size_t count, size_t size, void *object, void *result) \
    { \
        const struct slot *slot = slot_of(object); \
        struct stamp stamp = read_stamp(slot); \
        if (LIKELY(is_quiet(slot))) { \
            chunk##unit value[MOST_CHUNKS]; \
            EACH_CHUNK(i) value[i] = CHUNK(unit, object, i); \
            if (LIKELY(stamp_holds(slot, stamp))) { \
                EACH_CHUNK(i) CHUNK(unit, result, i) = value[i]; \
                return; \
            } \
        } \
        atomrt_load_contended(size, object, result); \
    } \
\
    INLINE TARGET int write_by_##unit(size_t count, size_t size, void *object, \
                                      const void *desired, void *other, enum write_kind kind) \
    { \
        struct slot *slot = slot_of(object); \
        if (!claim_slot(slot)) \
            return atomrt_write_any(size, object, desired, other, kind, false); \
        if (kind == WRITE_COMPARE) { \
            chunk##unit difference = {0}; \
            EACH_CHUNK(i) difference |= CHUNK(unit, object, i) ^ CHUNK(unit, other, i); \
            if (UNLIKELY(ANY_BIT_##unit(difference))) { \
                EACH_CHUNK(i) CHUNK(unit, other, i) = CHUNK(unit, object, i); \
                return release_and_return(slot, false); \
            } \
        } \
        chunk##unit value[MOST_CHUNKS]; \
        EACH_CHUNK(i) value[i] = CHUNK(unit, desired, i); \
        EACH_CHUNK(i) \
        { \
            chunk##unit old = CHUNK(unit, object, i); \
            CHUNK(unit, slot->stage, i) = old; \
            if (kind == WRITE_EXCHANGE) \
                CHUNK(unit, other, i) = old; \
        } \
        uintptr_t odd = begin_write(slot, object, size); \
        EACH_CHUNK(i) CHUNK(unit, object, i) = value[i]; \
        end_write(slot, odd); \
        EACH_CHUNK(i) CHUNK(unit, slot->stage, i) = (chunk##unit){0}; \
        return release_and_return(slot, true); \
    }

static NOINLINE void load_any(size_t size, void *object, void *result)
{
    const struct slot *slot = slot_of(object);
    struct stamp stamp = read_stamp(slot);
    if (LIKELY(is_quiet(slot))) {
        memcpy(result, object, size);
        if (LIKELY(stamp_holds(slot, stamp)))
            return;
    }
    atomrt_load_contended(size, object, result);
}

static NOINLINE int write_any(size_t size, void *object, const void *desired, void *other,
                              enum write_kind kind)
{
    return atomrt_write_any(size, object, desired, other, kind, claim_slot(slot_of(object)));
}

INLINE int write_unstaged(size_t size, void *object, const void *desired, void *other,
                          enum write_kind kind)
{
    struct slot *slot = slot_of(object);
    bool is_owner = claim_slot(slot);
    if (!is_owner || (kind == WRITE_EXCHANGE && UNLIKELY(other == desired)))
        return atomrt_write_any(size, object, desired, other, kind, is_owner);
    if (kind == WRITE_COMPARE && UNLIKELY(memcmp(object, other, size) != 0)) {
        memcpy(other, object, size);
        return release_and_return(slot, false);
    }
    if (kind == WRITE_EXCHANGE)
        memcpy(other, object, size);
    begin_unstaged_write(slot, object, size, desired);
    memcpy(object, desired, size);
    end_unstaged_write(slot);
    return release_and_return(slot, true);
}

#define DEFINE_OPERATIONS(name, TARGET, LOAD, WRITE) \
    static TARGET void name##_load(size_t size, void *object, void *result, int model) \
    { \
        leading_load_fence(model); \
        LOAD; \
    } \
\
    INLINE TARGET int name##_write(size_t size, void *object, const void *desired, void *other, \
                                   enum write_kind kind) \
    { \
        return WRITE; \
    } \
\
    static TARGET void name##_store(size_t size, void *object, const void *desired, int model) \
    { \
        (void)model; \
        name##_write(size, object, desired, NULL, WRITE_STORE); \
    } \
\
    static TARGET void name##_exchange(size_t size, void *object, const void *desired, void *old, \
                                       int model) \
    { \
        (void)model; \
        name##_write(size, object, desired, old, WRITE_EXCHANGE); \
    } \
\
    static TARGET int name##_compare_exchange(size_t size, void *object, void *expected, \
                                              const void *desired, int success_model, \
                                              int failure_model) \
    { \
        (void)success_model, (void)failure_model; \
        return name##_write(size, object, desired, expected, WRITE_COMPARE); \
    }

#define OPERATIONS(name) \
    { \
        name##_load, name##_store, name##_exchange, name##_compare_exchange \
    }

DEFINE_OPERATIONS(staged, , load_any(size, object, result),
                  write_any(size, object, desired, other, kind))
DEFINE_OPERATIONS(large, , load_any(size, object, result),
                  write_unstaged(size, object, desired, other, kind))

#define DEFINE_CLASS(unit, count, TARGET) \
    DEFINE_OPERATIONS(by_##unit##_times_##count, TARGET, \
                      load_by_##unit(count, size, object, result), \
                      write_by_##unit(count, size, object, desired, other, kind))

/* Without such moves the compiler would go byte by byte, and memcpy does better. */
#ifdef PORT_MOVES_MISALIGNED_VECTORS
#define ANY_BIT_16(chunk) ((chunk)[0] | (chunk)[1])
DEFINE_CHUNKED(16, )
DEFINE_OPERATIONS(small, ,
                  LIKELY(size >= 16) ? load_by_16(2, size, object, result)
                                     : load_any(size, object, result),
                  LIKELY(size >= 16) ? write_by_16(2, size, object, desired, other, kind)
                                     : write_any(size, object, desired, other, kind))
DEFINE_CLASS(16, 4, )
DEFINE_CLASS(16, 6, )
DEFINE_CLASS(16, 8, )
#endif

#ifdef PORT_WIDE_COPY_TARGET
#define ANY_BIT_32(chunk) PORT_WIDE_ANY_BIT(chunk)
#define EACH_WIDE_COUNT(X) X(2) X(3) X(4) X(5) X(6) X(7) X(8)
#define DEFINE_WIDE_CLASS(count) DEFINE_CLASS(32, count, PORT_WIDE_COPY_TARGET)
#define WIDE_CLASS(count) [(count)-1] = OPERATIONS(by_32_times_##count),
DEFINE_CHUNKED(32, PORT_WIDE_COPY_TARGET)
EACH_WIDE_COUNT(DEFINE_WIDE_CLASS)
#endif

_Static_assert(CLASS_STEP *LARGE_CLASS == STAGE_SIZE, "the large class is what cannot be staged");

const struct table_operations *atomrt_operations_for_class(size_t size_class)
{
    static const struct table_operations staged = OPERATIONS(staged);
    static const struct table_operations large = OPERATIONS(large);
    detect_cpu_once();
    if (size_class == LARGE_CLASS)
        return &large;
#ifdef PORT_WIDE_COPY_TARGET
    static const struct table_operations wide[] = {OPERATIONS(small), EACH_WIDE_COUNT(WIDE_CLASS)};
    if (cpu_has(PORT_WIDE_COPY_FEATURE))
        return &wide[size_class];
#endif
#ifdef PORT_MOVES_MISALIGNED_VECTORS
    static const struct table_operations narrow[] = {OPERATIONS(small), OPERATIONS(by_16_times_4),
                                                     OPERATIONS(by_16_times_6),
                                                     OPERATIONS(by_16_times_8)};
    if (size_class < COUNT_OF(narrow))
        return &narrow[size_class];
#endif
    return &staged;
}

#define BY_CLASS(name) atomrt_operations_for_class(class_of(size))->name

static void own_load(size_t size, void *object, void *result, int model)
{
    BY_CLASS(load)(size, object, result, model);
}

static void own_store(size_t size, void *object, const void *desired, int model)
{
    BY_CLASS(store)(size, object, desired, model);
}

static void own_exchange(size_t size, void *object, const void *desired, void *old, int model)
{
    BY_CLASS(exchange)(size, object, desired, old, model);
}

static int own_compare_exchange(size_t size, void *object, void *expected, const void *desired,
                                int success_model, int failure_model)
{
    return BY_CLASS(compare_exchange)(size, object, expected, desired, success_model,
                                      failure_model);
}

const struct table_operations atomrt_own_operations = OPERATIONS(own);
