/*
 * The uncontended table operations. Up to 64 bytes, or 256 with wide vectors, each is straight-line
 * code that keeps the value in registers and calls nothing.
 */
#include "lock/general.h"

#include <string.h>

typedef uint64_t chunk16 __attribute__((vector_size(16), aligned(1), may_alias));
typedef uint64_t chunk32 __attribute__((vector_size(32), aligned(1), may_alias));

enum { MOST_CHUNKS = 8 };

/* A value is `count` chunks. The last ends with the value, and so may overlap the one before. */
#define EACH_CHUNK(index) \
    _Pragma("GCC unroll 8") for (size_t index = 0; index < MOST_CHUNKS; index++) if (index < count)
#define CHUNK(unit, base, index) \
    (*(chunk##unit *)((unsigned char *)(base) + \
                      ((index) + 1 < count ? (index) * (size_t)(unit) : size - (unit))))

INLINE void leading_load_fence(int model)
{
    /* Keeps a seq_cst load after an earlier seq_cst store; x86 fences at the store instead. */
    if (load_order(model) == ORDER_SEQ_CST)
        fence_unless_total_order();
}

/* An owner seen here may have a finished write still buffered, so only a free slot will do. */
INLINE bool is_quiet(const struct slot *slot)
{
    return LIKELY(!is_thread(word_load(&slot->owner, ORDER_RELAXED)));
}

static NOINLINE int attend_and_return(struct slot *slot, int result)
{
    atomrt_attend_to_waiters(slot);
    return result;
}

INLINE int release_and_return(struct slot *slot, int result)
{
    return give_up_slot(slot) ? attend_and_return(slot, result) : result;
}

#define DEFINE_CHUNKED(unit, TARGET) \
    INLINE TARGET void load_by_##unit(size_t count, size_t size, void *object, void *result) \
    { \
        const struct slot *slot = slot_of(object); \
        struct stamp stamp = read_stamp(slot); \
        if (is_quiet(slot)) { \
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
        enum claim claim = claim_slot(slot); \
        if (claim != CLAIM_MADE) \
            return atomrt_write_any(size, object, desired, other, kind, claim); \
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
        EACH_CHUNK(i) CHUNK(unit, slot->stage, i) = value[i]; \
        if (kind == WRITE_EXCHANGE) \
            EACH_CHUNK(i) CHUNK(unit, other, i) = CHUNK(unit, object, i); \
        uintptr_t odd = begin_write(slot, object, size); \
        EACH_CHUNK(i) CHUNK(unit, object, i) = value[i]; \
        end_write(slot, odd); \
        return release_and_return(slot, true); \
    }

static NOINLINE void load_any(size_t size, void *object, void *result)
{
    const struct slot *slot = slot_of(object);
    struct stamp stamp = read_stamp(slot);
    if (is_quiet(slot)) {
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

/* BY_SIZE(CHUNKED) expands CHUNKED(unit, count) under a test for each range of sizes it covers. */
#define LOAD_CHUNKS(unit, count) \
    { \
        load_by_##unit(count, size, object, result); \
        return; \
    }
#define WRITE_CHUNKS(unit, count) return write_by_##unit(count, size, object, desired, other, kind);

#define DEFINE_OPERATIONS(name, TARGET, BY_SIZE) \
    static TARGET void name##_load(size_t size, void *object, void *result, int model) \
    { \
        leading_load_fence(model); \
        BY_SIZE(LOAD_CHUNKS) \
        load_any(size, object, result); \
    } \
\
    INLINE TARGET int name##_write(size_t size, void *object, const void *desired, void *other, \
                                   enum write_kind kind) \
    { \
        BY_SIZE(WRITE_CHUNKS) \
        return write_any(size, object, desired, other, kind); \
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
    } \
\
    static const struct table_operations name##_operations = { \
        name##_load, name##_store, name##_exchange, name##_compare_exchange};

#define SIZE_IN(least, most) (size - (least) <= (most) - (least))

#define ANY_BIT_16(chunk) ((chunk)[0] | (chunk)[1])
#ifdef PORT_MOVES_MISALIGNED_VECTORS
#define BASELINE_SIZES(CHUNKED) \
    if (SIZE_IN(16, 32)) \
        CHUNKED(16, 2) \
    if (SIZE_IN(33, 48)) \
        CHUNKED(16, 3) \
    if (SIZE_IN(49, 64)) \
    CHUNKED(16, 4)
#else
/* The compiler would move a chunk byte by byte, and memcpy does better. */
#define BASELINE_SIZES(CHUNKED)
#endif

DEFINE_CHUNKED(16, )
DEFINE_OPERATIONS(baseline, , BASELINE_SIZES)

#ifdef PORT_WIDE_COPY_TARGET
#define ANY_BIT_32(chunk) PORT_WIDE_ANY_BIT(chunk)
#define WIDE_SIZES(CHUNKED) \
    if (LIKELY(SIZE_IN(16, 32))) \
        CHUNKED(16, 2) \
    if (LIKELY(SIZE_IN(33, 64))) \
        CHUNKED(32, 2) \
    switch ((size - 1) / 32 + 1) { \
    case 3: CHUNKED(32, 3) \
    case 4: CHUNKED(32, 4) \
    case 5: CHUNKED(32, 5) \
    case 6: CHUNKED(32, 6) \
    case 7: CHUNKED(32, 7) \
    case 8: CHUNKED(32, 8) \
    default: break; \
    }

DEFINE_CHUNKED(32, PORT_WIDE_COPY_TARGET)
DEFINE_OPERATIONS(wide, PORT_WIDE_COPY_TARGET, WIDE_SIZES)
#endif

const struct table_operations *atomrt_own_operations(void)
{
    detect_cpu_once();
#ifdef PORT_WIDE_COPY_TARGET
    if (cpu_has(PORT_WIDE_COPY_FEATURE))
        return &wide_operations;
#endif
    return &baseline_operations;
}
