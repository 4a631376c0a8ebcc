/* Threads on shared objects, through every mechanism. Needs only libc. */
#include "support/cases.h"

enum { THREADS = 4, LARGEST = 1000 };

static const struct place {
    size_t size;
    size_t offset;
} places[] = {{1, 3},  {2, 2},   {2, 1},   {3, 1},   {4, 4},   {4, 6},      {4, 62},
              {7, 8},  {8, 8},   {8, 4},   {8, 12},  {8, 60},  {12, 0},     {12, 4},
              {12, 8}, {6, 4},   {16, 0},  {16, 8},  {24, 8},  {32, 48},    {40, 0},
              {64, 0}, {100, 4}, {200, 8}, {256, 0}, {257, 0}, {LARGEST, 8}};

static _Alignas(OWN_PAGE) unsigned char memory[2 * LARGEST];
static unsigned char *object;
static size_t size;
static unsigned long rounds;

static void at_every_place(void (*run)(size_t index), void (*check)(void))
{
    rounds = repeats(30000);
    for (size_t i = 0; i < COUNT(places); i++) {
        memset(memory, 0, sizeof memory);
        size = places[i].size;
        object = memory + places[i].offset;
        run_together(THREADS, run);
        check();
    }
}

static void count(size_t index)
{
    (void)index;
    for (unsigned long i = 0; i < rounds; i++)
        increment_bytes(size, object);
}

static void check_count(void)
{
    REQUIRE(is_whole(object, size) && *object == (unsigned char)(THREADS * rounds));
}

static void cas_loses_no_update(void)
{
    at_every_place(count, check_count);
}

static long balance[THREADS];

/* Whatever goes in comes out exactly once, so the sums agree. */
static void swap(size_t index)
{
    unsigned char value[LARGEST];
    uint32_t seed = (uint32_t)index;
    long sum = 0;
    for (unsigned long i = 0; i < rounds; i++) {
        memset(value, (int)next_random(&seed), size);
        sum += value[0];
        lib_exchange(size, object, value, value, ACQ_REL);
        REQUIRE(is_whole(value, size));
        sum -= value[0];
    }
    balance[index] = sum;
}

static void check_balance(void)
{
    long sum = 0;
    for (size_t i = 0; i < THREADS; i++)
        sum += balance[i];
    REQUIRE(sum == *object);
}

static void exchange_loses_no_value(void)
{
    at_every_place(swap, check_balance);
}

static void store_or_load(size_t index)
{
    unsigned char value[LARGEST];
#ifdef __m68k__
    /* A real one runs singly. QEMU uses several cores, where a move across a cache line tears. */
    if (size == 4 && object == memory + 62)
        return;
#endif
    for (unsigned long i = 0; i < 3 * rounds; i++) {
        if (index % 2) {
            memset(value, (int)i, size);
            lib_store(size, object, value, i % 2 ? RELEASE : SEQ_CST);
        } else {
            lib_load(size, object, value, i % 2 ? ACQUIRE : SEQ_CST);
            REQUIRE(is_whole(value, size));
        }
    }
}

static void check_whole(void)
{
    REQUIRE(is_whole(object, size));
}

static void loads_are_never_torn(void)
{
    at_every_place(store_or_load, check_whole);
}

/* Each thread has its own object, so a strong CAS may never fail, whatever the neighbours do. */
static void count_beside_others(size_t index)
{
    unsigned char expected[LARGEST] = {0};
    unsigned char next[LARGEST];
    for (unsigned long i = 1; i <= rounds; i++) {
        memset(next, (int)i, size);
        REQUIRE(lib_cas(size, memory + index * size, expected, next, SEQ_CST, SEQ_CST));
        memcpy(expected, next, size);
    }
}

static void neighbours_do_not_fail_a_cas(void)
{
    static const size_t sizes[] = {1, 2, 3, 4, 13, 101};
    rounds = repeats(200000);
    for (size_t i = 0; i < COUNT(sizes); i++) {
        size = sizes[i];
        memset(memory, 0, sizeof memory);
        run_together(THREADS, count_beside_others);
        REQUIRE(is_whole(memory, THREADS * size) && *memory == (unsigned char)rounds);
    }
}

#ifdef _WIN64
#define sync_sub_fetch_16(object, operand) lib_sub_fetch_16(object, operand, SEQ_CST)
#endif

#define ROUTES(N) \
    static void add_by_own_route_##N(size_t index) \
    { \
        for (unsigned long i = 0; i < rounds; i++) { \
            u##N seen = 0; \
            if (index == 0) \
                lib_fetch_add_##N(object, 1, RELAXED); \
            else if (index == 1) \
                sync_sub_fetch_##N(object, (u##N) - 1); \
            else if (index == 2) \
                while (!lib_cas_##N(object, &seen, seen + 1, ACQ_REL, ACQUIRE)) { \
                } \
            else \
                while (!lib_cas(N, object, &seen, &(u##N){seen + 1}, SEQ_CST, SEQ_CST)) { \
                } \
        } \
    }
WIDTHS(ROUTES)

static void sized_sync_and_generic_calls_exclude_each_other(void)
{
    static const size_t offsets[] = {0, 1, 4, 15, 63};
    rounds = repeats(50000);
    for (size_t i = 0; i < COUNT(offsets); i++) {
        object = memory + offsets[i];
#define RUN(N) \
    memset(memory, 0, sizeof memory); \
    run_together(THREADS, add_by_own_route_##N); \
    REQUIRE(lib_load_##N(object, SEQ_CST) == (u##N)(THREADS * rounds));
        WIDTHS(RUN)
    }
}

RUN_CASES(TEST(cas_loses_no_update), TEST(exchange_loses_no_value), TEST(loads_are_never_torn),
          TEST(neighbours_do_not_fail_a_cas), TEST(sized_sync_and_generic_calls_exclude_each_other))
