/*
 * The limit for a sized call: the compiler's own instruction behind a call, with nothing to decide.
 */
#include "library.h"

#if __has_include("bare_pair.h")
#include "bare_pair.h"
#endif

#define DEFINE(N, strength, reading, writing, updating) \
    static uint##N load_##N##_##strength(void *object, int model) \
    { \
        (void)model; \
        return BARE(load, N)((aligned##N *)object, reading); \
    } \
\
    static void store_##N##_##strength(void *object, uint##N desired, int model) \
    { \
        (void)model; \
        BARE(store, N)((aligned##N *)object, desired, writing); \
    } \
\
    static uint##N exchange_##N##_##strength(void *object, uint##N desired, int model) \
    { \
        (void)model; \
        return BARE(exchange, N)((aligned##N *)object, desired, updating); \
    } \
\
    static bool cas_##N##_##strength(void *object, void *expected, uint##N desired, int success, \
                                     int failure) \
    { \
        (void)success, (void)failure; \
        return BARE(cas, N)((aligned##N *)object, (uint##N *)expected, desired, false, updating, \
                            reading); \
    } \
\
    static uint##N add_##N##_##strength(void *object, uint##N operand, int model) \
    { \
        (void)model; \
        return BARE(add, N)((aligned##N *)object, operand, updating); \
    }

#define ROW(N, strength) \
    { \
        { \
            (function) load_##N##_##strength, (function)store_##N##_##strength, \
                (function)exchange_##N##_##strength, (function)cas_##N##_##strength, \
                (function)add_##N##_##strength \
        } \
    }

#define DEFINE_WIDTH(N) \
    typedef uint##N __attribute__((aligned(N))) aligned##N; \
    DEFINE(N, relaxed, __ATOMIC_RELAXED, __ATOMIC_RELAXED, __ATOMIC_RELAXED) \
    DEFINE(N, acq_rel, __ATOMIC_ACQUIRE, __ATOMIC_RELEASE, __ATOMIC_ACQ_REL) \
    DEFINE(N, seq_cst, __ATOMIC_SEQ_CST, __ATOMIC_SEQ_CST, __ATOMIC_SEQ_CST) \
    static const struct calls calls_##N[] = {ROW(N, relaxed), ROW(N, acq_rel), ROW(N, seq_cst)};

/* Only where the compiler inlines. */
#if __GCC_ATOMIC_CHAR_LOCK_FREE == 2 && __GCC_ATOMIC_LLONG_LOCK_FREE == 2
#define EACH_INLINED_WIDTH(X) X(1) X(2) X(4) X(8)
#elif __GCC_ATOMIC_LLONG_LOCK_FREE == 2
#define EACH_INLINED_WIDTH(X) X(4) X(8)
#elif __GCC_ATOMIC_INT_LOCK_FREE == 2
#define EACH_INLINED_WIDTH(X) X(4)
#else
#define EACH_INLINED_WIDTH(X)
#endif

#define builtin_load __atomic_load_n
#define builtin_store __atomic_store_n
#define builtin_exchange __atomic_exchange_n
#define builtin_cas __atomic_compare_exchange_n
#define builtin_add __atomic_fetch_add
#define BARE(name, N) builtin_##name
EACH_INLINED_WIDTH(DEFINE_WIDTH)
#undef BARE

#ifdef PORT_HAS_BARE_PAIR
#define BARE(name, N) bare_pair_##name
DEFINE_WIDTH(16)
#endif

static bool find_instruction(const struct library *self, size_t width, enum strength strength,
                             struct calls *calls)
{
    (void)self, (void)width, (void)strength, (void)calls;
#define FIND(N) \
    if (width == (N)) { \
        *calls = calls_##N[strength]; \
        return true; \
    }
    EACH_INLINED_WIDTH(FIND)
#ifdef PORT_HAS_BARE_PAIR
    if (bare_pair_is_usable())
        FIND(16)
#endif
    return false;
}

static bool always(size_t size, void *object)
{
    (void)size, (void)object;
    return true;
}

const struct library limit_reference = {
    .name = "instruction", .find = find_instruction, .is_lock_free = always};
