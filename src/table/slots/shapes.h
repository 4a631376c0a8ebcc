/*
 * The code that serves each class of sizes. Up to 128 bytes, or 256 with wide vectors, it is a
 * straight line that keeps the value in registers, as `count` chunks of `unit` bytes.
 */
#ifndef ATOMRT_TABLE_SLOTS_SHAPES_H
#define ATOMRT_TABLE_SLOTS_SHAPES_H

#include "arch/cpu.h"
#include "base/calls.h"
#include "table/slots/size_class.h"

typedef uint64_t chunk8 __attribute__((aligned(1), may_alias));
typedef uint64_t chunk16 __attribute__((vector_size(16), aligned(1), may_alias));
typedef uint64_t chunk32 __attribute__((vector_size(32), aligned(1), may_alias));

enum { MOST_CHUNKS = 8 };

/* A value is `count` chunks. The last 32 bytes, or last of two chunks, may overlap the rest. */
#define TAIL_CHUNKS(unit, count) ((unit) == 16 && (count) > 2 ? 2 : 1)
#define EACH_CHUNK(index) \
    _Pragma("GCC unroll 8") for (size_t index = 0; index < MOST_CHUNKS; index++) if (index < count)
#define CHUNK(unit, base, index) \
    (*(chunk##unit *)((unsigned char *)(base) + ((index) + TAIL_CHUNKS(unit, count) < count \
                                                     ? (index) * (size_t)(unit) \
                                                     : size - (count - (index)) * (unit))))

#define ANY_BIT_8(chunk) (chunk)
#define ANY_BIT_16(chunk) ((chunk)[0] | (chunk)[1])
#define ANY_BIT_32(chunk) PORT_WIDE_ANY_BIT(chunk)

/* The tiny class also has the sizes below one chunk. */
#define IS_BELOW_A_CHUNK(unit, count) ((unit) * (count) == LARGEST_TINY && UNLIKELY(size < (unit)))

/* Without such moves the compiler would go byte by byte, and memcpy does better. */
#ifdef PORT_MOVES_MISALIGNED_VECTORS
#define IF_NARROW(...) __VA_ARGS__
#else
#define IF_NARROW(...)
#endif

#ifdef PORT_WIDE_COPY_TARGET
#define IF_WIDE(...) __VA_ARGS__
#else
#define IF_WIDE(...)
#endif

/* Runs X(unit, the attribute that its code needs). */
#define EACH_UNIT(X) IF_NARROW(X(8, ) X(16, )) IF_WIDE(X(32, PORT_WIDE_COPY_TARGET))

/* Runs X(unit, count, the attribute). */
#define WIDE_SHAPE(X, count) IF_WIDE(X(32, count, PORT_WIDE_COPY_TARGET))
// clang-format off
#define EACH_CHUNKED_SHAPE(X) \
    IF_NARROW(X(8, 2, ) X(16, 2, ) X(16, 4, ) X(16, 6, ) X(16, 8, )) \
    WIDE_SHAPE(X, 2) WIDE_SHAPE(X, 3) WIDE_SHAPE(X, 4) WIDE_SHAPE(X, 5) \
    WIDE_SHAPE(X, 6) WIDE_SHAPE(X, 7) WIDE_SHAPE(X, 8)
// clang-format on

#define SHAPE_NAME(unit, count, TARGET) SHAPE_##unit##_TIMES_##count,
enum shape { SHAPE_SMALL, SHAPE_LARGE, EACH_CHUNKED_SHAPE(SHAPE_NAME) SHAPE_COUNT };

/* The fastest that the CPU can run. */
INLINE enum shape shape_of(size_t size_class)
{
    detect_cpu_once();
    if (size_class == LARGE_CLASS)
        return SHAPE_LARGE;
    if (size_class == TINY_CLASS)
        return IF_NARROW(true ? SHAPE_8_TIMES_2 :) SHAPE_SMALL;
    IF_WIDE(if (size_class > 0 && cpu_has(PORT_WIDE_COPY_FEATURE)) return SHAPE_32_TIMES_2 +
                size_class - 1;)
    IF_NARROW(if (size_class <= SHAPE_16_TIMES_8 - SHAPE_16_TIMES_2) return SHAPE_16_TIMES_2 +
                  size_class;)
    return SHAPE_SMALL;
}

/*
 * Beside the object and the desired value, an operation has one `other` buffer. It takes the old
 * value, and in a comparison it first holds the expected one.
 */
enum kind { KIND_STORE, KIND_EXCHANGE, KIND_COMPARE, KIND_LOAD };

/* An exchange that has one buffer for both values cannot give up the old one first. */
INLINE bool shares_buffer(const void *desired, const void *other, enum kind kind)
{
    return kind == KIND_EXCHANGE && UNLIKELY(other == desired);
}

/* A table has one of these for each shape. */
struct writes {
    store_function *store;
    exchange_function *exchange;
    compare_exchange_function *compare_exchange;
};

/*
 * WRITE may use the parameters of name_write, and gives whether the object was written. Every write
 * is seq_cst: the fences are needed anyway.
 */
#define DEFINE_WRITES(name, TARGET, WRITE) \
    INLINE TARGET int name##_write(size_t size, void *object, const void *desired, void *other, \
                                   enum kind kind) \
    { \
        return WRITE; \
    } \
\
    static NOINLINE HOT TARGET void name##_store(size_t size, void *object, const void *desired, \
                                                 int model) \
    { \
        (void)model; \
        name##_write(size, object, desired, NULL, KIND_STORE); \
    } \
\
    static NOINLINE HOT TARGET void name##_exchange(size_t size, void *object, \
                                                    const void *desired, void *old, int model) \
    { \
        (void)model; \
        name##_write(size, object, desired, old, KIND_EXCHANGE); \
    } \
\
    static NOINLINE HOT TARGET int name##_compare_exchange(size_t size, void *object, \
                                                           void *expected, const void *desired, \
                                                           int success_model, int failure_model) \
    { \
        (void)success_model, (void)failure_model; \
        return name##_write(size, object, desired, expected, KIND_COMPARE); \
    }

#define WRITES(name) \
    { \
        name##_store, name##_exchange, name##_compare_exchange \
    }
#define CHUNKED_WRITES(unit, count, TARGET) WRITES(by_##unit##_times_##count),

#endif
