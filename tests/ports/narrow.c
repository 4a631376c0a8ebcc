/*
 * A compiler's own calls on integers whose top bit is set. Built by each compiler, it shows
 * that the library takes arguments as that one passes them, and answers as it expects.
 */
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

int printf(const char *format, ...);

enum { ORDER = __ATOMIC_SEQ_CST, NEIGHBOUR = 0x25 };

static int failures;

static void expect(const char *name, const char *what, long long got, long long wanted)
{
    if (got != wanted && failures++ < 20)
        printf("%s: the %s is %lld instead of %lld\n", name, what, got, wanted);
}

/* X(type, name, the call, what it answers, what it stores), of `old`, `value` and `seen`. */
#define ARITHMETIC(X, type, op, result) \
    X(type, fetch_##op, __atomic_fetch_##op(object, value, ORDER), old, result) \
    X(type, op##_fetch, __atomic_##op##_fetch(object, value, ORDER), (type)(result), result) \
    X(type, sync_##op, __sync_fetch_and_##op(object, value), old, result) \
    X(type, op##_sync, __sync_##op##_and_fetch(object, value), (type)(result), result)

#ifdef __clang__
#define EXTREMUM(X, type, op, result) \
    X(type, fetch_##op, __atomic_fetch_##op(object, value, ORDER), old, result)
#else
#define EXTREMUM(X, type, op, result)
#endif

#define CALLS(X, type) \
    X(type, load, __atomic_load_n(object, ORDER), old, old) \
    X(type, store, (__atomic_store_n(object, value, ORDER), 0), 0, value) \
    X(type, exchange, __atomic_exchange_n(object, value, ORDER), old, value) \
    X(type, sync_exchange, __sync_lock_test_and_set(object, value), old, value) \
    X(type, cas, __atomic_compare_exchange_n(object, &seen, value, false, ORDER, ORDER), \
      seen == old, seen == old ? value : old) \
    X(type, cas_seen, \
      (__atomic_compare_exchange_n(object, &seen, value, false, ORDER, ORDER), seen), old, \
      seen == old ? value : old) \
    X(type, bool_cas, __sync_bool_compare_and_swap(object, seen, value), seen == old, \
      seen == old ? value : old) \
    X(type, val_cas, __sync_val_compare_and_swap(object, seen, value), old, \
      seen == old ? value : old) \
    ARITHMETIC(X, type, add, (long long)old + value) \
    ARITHMETIC(X, type, sub, (long long)old - value) \
    ARITHMETIC(X, type, and, (old & value)) \
    ARITHMETIC(X, type, or, (old | value)) \
    ARITHMETIC(X, type, xor, (old ^ value)) \
    ARITHMETIC(X, type, nand, ~(old & value)) \
    EXTREMUM(X, type, max, old > value ? old : value) \
    EXTREMUM(X, type, min, old < value ? old : value)

/* Out of line and widened at once, so that the compiler relies on whatever it assumes. */
#define DEFINE(type, name, call, answer, stored) \
    static __attribute__((noinline)) long long name##_##type(type *object, type value, type seen) \
    { \
        (void)value, (void)seen; \
        return call; \
    }

#define TRY(type, name, call, answer, stored) \
    try_##type(#name " of " #type, name##_##type, place, old, value, seen, answer, (type)(stored));

#define TYPES(X) X(int8_t) X(uint8_t) X(int16_t) X(uint16_t) X(int32_t) X(uint32_t) X(int64_t)

#define CHECK(type) \
    CALLS(DEFINE, type) \
    static __attribute__((noinline)) void try_##type( \
        const char *name, long long call(type *, type, type), size_t place, type old, type value, \
        type seen, long long answer, type stored) \
    { \
        _Alignas(16) type objects[4] = {NEIGHBOUR, NEIGHBOUR, NEIGHBOUR, NEIGHBOUR}; \
        objects[place] = old; \
        expect(name, "answer", call(&objects[place], value, seen), answer); \
        for (size_t i = 0; i < 4; i++) \
            expect(name, i == place ? "object" : "neighbour", objects[i], \
                   i == place ? stored : NEIGHBOUR); \
    } \
\
    static void check_##type(size_t place, type old, type value, type seen) \
    { \
        CALLS(TRY, type) \
    }
TYPES(CHECK)

int main(void)
{
    static const volatile int values[] = {5, -3, -1, -56};
    for (size_t i = 0; i < 256; i++) {
#define RUN(type) \
    check_##type(i % 4, (type)values[i / 4 % 4], (type)values[i / 16 % 4], (type)values[i / 64]);
        TYPES(RUN)
    }
    return failures != 0;
}
