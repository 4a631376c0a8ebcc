/*
 * A shape is the way in which the code for one class of sizes moves a value. A chunked shape is
 * straight-line code that keeps the value in registers, as `count` chunks of `unit` bytes. The
 * loads and both tables' writes are each compiled once for every shape.
 */
#ifndef ATOMRT_TABLE_SLOTS_SHAPES_H
#define ATOMRT_TABLE_SLOTS_SHAPES_H

#include "arch/cpu.h"
#include "base/calls.h"
#include "table/slots/size_class.h"

typedef uint64_t chunk8 __attribute__((aligned(1), may_alias));
typedef uint64_t chunk16 __attribute__((vector_size(16), aligned(1), may_alias));
typedef uint64_t chunk32 __attribute__((vector_size(32), aligned(1), may_alias));

enum { MOST_CHUNKS = 8, WIDE_UNIT = 32 };

/*
 * One shape serves a range of sizes. Its first chunks are laid out from the start of the object,
 * and these last ones back from the end, so that the two groups overlap unless the size is the
 * largest.
 */
#define TAIL_CHUNKS(count) ((count) > 2 ? 2 : 1)

INLINE size_t chunk_offset(size_t unit, size_t count, size_t size, size_t index)
{
    return index + TAIL_CHUNKS(count) < count ? index * unit : size - (count - index) * unit;
}

/* These two use the caller's `count` and `size`. */
#define EACH_CHUNK(index) \
    _Pragma("GCC unroll 8") for (size_t index = 0; index < MOST_CHUNKS; index++) if (index < count)
#define CHUNK(unit, base, index) \
    (*(chunk##unit *)((unsigned char *)(base) + chunk_offset(unit, count, size, index)))

#define ANY_BIT_8(chunk) (chunk)
#define ANY_BIT_16(chunk) ((chunk)[0] | (chunk)[1])
#define ANY_BIT_32(chunk) PORT_WIDE_ANY_BIT(chunk)

/* Ends the use of a unit's registers, whose leftovers would slow the caller's code down. */
#define LEAVE_8() (void)0
#define LEAVE_16() (void)0
#define LEAVE_32() PORT_LEAVE_WIDE()

/* The tiny class includes sizes below one chunk, which its shape must pass on. */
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

/*
 * Runs X(unit, count, the attribute), best first. Each adds a kilobyte to each table, so a port
 * with wide vectors has no narrow shape above 64 bytes.
 */
#define WIDE_SHAPE(X, count) IF_WIDE(X(32, count, PORT_WIDE_COPY_TARGET))
#define EACH_SHORT_SHAPE(X) IF_NARROW(X(8, 2, ) X(16, 2, ) WIDE_SHAPE(X, 2) X(16, 4, ))
#ifdef PORT_WIDE_COPY_TARGET
#define EACH_CHUNKED_SHAPE(X) EACH_SHORT_SHAPE(X) WIDE_SHAPE(X, 4) WIDE_SHAPE(X, 6) WIDE_SHAPE(X, 8)
#else
#define EACH_CHUNKED_SHAPE(X) EACH_SHORT_SHAPE(X) IF_NARROW(X(16, 6, ) X(16, 8, ))
#endif

/* A loop over wide vectors, for the sizes above the chunked shapes. */
#ifdef PORT_HAS_LONG_COPY
#define IF_LOOP(...) __VA_ARGS__
#else
#define IF_LOOP(...)
#endif

/* Indexes the arrays of loads and of writes. SHAPE_ANY serves any size on any CPU. */
#define SHAPE_NAME(unit, count, TARGET) SHAPE_##unit##_TIMES_##count,
enum shape { EACH_CHUNKED_SHAPE(SHAPE_NAME) IF_LOOP(SHAPE_LOOP, ) SHAPE_ANY, SHAPE_COUNT };

/* False until detection has run. */
INLINE bool has_wide_vectors(void)
{
    return IF_WIDE(cpu_has(PORT_WIDE_COPY_FEATURE) ||) false;
}

/*
 * Beside the object and the desired value, an operation has one `other` buffer. It takes the old
 * value, and in a comparison it first holds the expected one.
 */
enum kind { KIND_STORE, KIND_EXCHANGE, KIND_COMPARE, KIND_LOAD };

/* With one buffer for both values, an exchange cannot deliver the old one before it writes. */
INLINE bool shares_buffer(const void *desired, const void *other, enum kind kind)
{
    return kind == KIND_EXCHANGE && UNLIKELY(other == desired);
}

struct writes {
    store_function *store;
    exchange_function *exchange;
    compare_exchange_function *compare_exchange;
};

/*
 * Defines a store, an exchange and a compare-and-swap from one expression. WRITE may use the
 * parameters of name_write, and gives whether the object was written. Every write is seq_cst,
 * whatever the caller asks: the protocols need all its fences but the trailing one anyway.
 */
#define DEFINE_WRITES(name, TARGET, WRITE) \
    INLINE TARGET int name##_write(size_t size, void *object, const void *desired, void *other, \
                                   enum kind kind) \
    { \
        return WRITE; \
    } \
\
    static TARGET void name##_store(size_t size, void *object, const void *desired, int model) \
    { \
        (void)model; \
        name##_write(size, object, desired, NULL, KIND_STORE); \
    } \
\
    static TARGET void name##_exchange(size_t size, void *object, const void *desired, void *old, \
                                       int model) \
    { \
        (void)model; \
        name##_write(size, object, desired, old, KIND_EXCHANGE); \
    } \
\
    static TARGET int name##_compare_exchange(size_t size, void *object, void *expected, \
                                              const void *desired, int success_model, \
                                              int failure_model) \
    { \
        (void)success_model, (void)failure_model; \
        return name##_write(size, object, desired, expected, KIND_COMPARE); \
    }

#define WRITES(name) \
    { \
        name##_store, name##_exchange, name##_compare_exchange \
    }

#endif
