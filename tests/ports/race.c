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

RUN_CASES(TEST(inline_code_and_calls_exclude_each_other), OF_THIS_CPU)
