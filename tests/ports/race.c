/* Library calls against GCC's and Clang's inline code, on one object. */
#include "inline.h"

#include "support/cases.h"

enum { THREADS = 4 };

static _Alignas(OWN_PAGE) unsigned char memory[128];
static unsigned char *object = memory;
static size_t width;
static widest step;

static widest add_by_call(unsigned long round)
{
#define ADD(N) \
    if (width == (N)) { \
        u##N seen = lib_load_##N(object, RELAXED); \
        if (round % 2) \
            return lib_fetch_add_##N(object, (u##N)step, RELAXED); \
        while (!lib_cas(N, object, &seen, &(u##N){(u##N)(seen + step)}, SEQ_CST, SEQ_CST)) { \
        } \
        return seen; \
    }
    WIDTHS(ADD)
    abort();
}

static void add(size_t index)
{
    for (unsigned long round = repeats(1000000); round > 0; round--) {
        widest old = index == 0   ? add_inline_first(width, object, step, round)
                     : index == 1 ? add_inline_second(width, object, step, round)
                                  : add_by_call(round);
        REQUIRE(width < 8 || old % ((widest)1 << 4 * width) == old >> 4 * width);
    }
}

static void inline_code_and_calls_exclude_each_other(void)
{
    /* Counting in both halves shows a torn value too. */
#define RACE(N) \
    width = N; \
    step = (widest)1 << 4 * (N) | 1; \
    memset(memory, 0, sizeof memory); \
    run_together(THREADS, add); \
    REQUIRE(lib_load_##N(object, SEQ_CST) == (u##N)(step * THREADS * repeats(1000000)));
    WIDTHS(RACE)
}

/* Takes turns between the sized and the generic calls, and between the orders. */
static widest act_by_call(enum action action, widest operand, unsigned long round)
{
    int order = round % 2 ? SEQ_CST : RELAXED;
    bool is_generic = round % 4 < 2;
    if (is_generic && action == LOAD)
        lib_load(sizeof operand, object, &operand, order);
    else if (is_generic && action == STORE)
        lib_store(sizeof operand, object, &operand, order);
    else if (is_generic && action == EXCHANGE)
        lib_exchange(sizeof operand, object, &operand, &operand, order);
    else if (action == LOAD)
        return WIDEST(lib_load)(object, order);
    else if (action == STORE)
        WIDEST(lib_store)(object, operand, order);
    else if (action == EXCHANGE)
        return WIDEST(lib_exchange)(object, operand, order);
    else if (action == SET_BITS)
        return WIDEST(lib_fetch_or)(object, operand, order);
    else
        return WIDEST(lib_fetch_and)(object, ~operand, order);
    return operand;
}

/* Every value has the same number in both halves, so that a torn one shows. */
static uint32_t act(size_t index, enum action action, uint32_t number, unsigned long round)
{
    const widest both_halves = (widest)1 << 4 * sizeof(widest) | 1;
    widest operand = number * both_halves;
    widest old = index == 0   ? act_inline_first(action, object, operand, round)
                 : index == 1 ? act_inline_second(action, object, operand, round)
                              : act_by_call(action, operand, round);
    REQUIRE(old == (uint32_t)old * both_halves);
    return (uint32_t)old;
}

static void race_from_zero(size_t threads, void (*run)(size_t index))
{
    memset(memory, 0, sizeof memory);
    run_together(threads, run);
}

static size_t reader, writer;

static void read_or_write(size_t index)
{
    for (unsigned long round = repeats(3000000); round > 0; round--)
        if (index == 0)
            act(reader, LOAD, 0, round);
        else
            act(writer, round % 8 < 4 ? STORE : EXCHANGE, (uint32_t)round, round);
}

/* In pairs, since two cores would seldom run the right two of more threads. */
static void no_load_is_torn(void)
{
    for (reader = 0; reader < 3; reader++)
        for (writer = reader < 2 ? 2 : 0; writer < 3; writer++)
            race_from_zero(2, read_or_write);
}

static uint32_t balance[THREADS];

static void exchange(size_t index)
{
    for (unsigned long round = repeats(1000000); round > 0; round--)
        balance[index] += (uint32_t)round - act(index, EXCHANGE, (uint32_t)round, round);
}

static void no_exchange_is_lost(void)
{
    race_from_zero(THREADS, exchange);
    REQUIRE(balance[0] + balance[1] + balance[2] + balance[3] == act(2, LOAD, 0, 0));
}

static void toggle_own_bit(size_t index)
{
    uint32_t bit = 1U << index;
    for (unsigned long round = repeats(1000000); round > 0; round--) {
        REQUIRE(!(act(index, SET_BITS, bit, round) & bit));
        REQUIRE(act(index, CLEAR_BITS, bit, round) & bit);
    }
}

static void no_bit_is_lost(void)
{
    race_from_zero(THREADS, toggle_own_bit);
}

#ifdef __m68k__
/* The ABI aligns an int to 2 bytes, and GCC inlines it there. */
static void also_at_two_bytes_alignment(void)
{
    for (size_t offset = 2; offset < 64; offset += 60) {
        object = memory + offset;
        RACE(4)
    }
}
#define OF_THIS_CPU TEST(also_at_two_bytes_alignment)
#else
#define OF_THIS_CPU
#endif

RUN_CASES(TEST(inline_code_and_calls_exclude_each_other), TEST(no_load_is_torn),
          TEST(no_exchange_is_lost), TEST(no_bit_is_lost), OF_THIS_CPU)
