/*
 * Store buffering: two threads each store one object and load the other. One of them must see the
 * other's store.
 */
#include "support/cases.h"

#include <time.h>

enum { BATCH = 512, SPACING = 320, LARGEST = 300, SPINS_BEFORE_NAP = 200000 };

/* Where the two threads seldom run at once, more batches would show nothing more. */
enum { MOST_SECONDS = 3 };

enum style { SEQ_CST_CALLS, SYNC_RELEASE, FAILED_SYNC_CAS, FENCES };

/* An odd multiple of 64 apart, so that the two sides use different slots. */
static _Alignas(PAGE) unsigned char objects[BATCH][2][SPACING];
static unsigned char seen[2][BATCH];
static _Alignas(64) unsigned arrivals;
static size_t sizes[2];
static enum style style;
static unsigned long batches;
static time_t start;

/* Spins, so that both leave together. Yielding instead of the nap would cost a whole time slice. */
static void meet(unsigned *turn)
{
    *turn += 2;
    __atomic_fetch_add(&arrivals, 1, __ATOMIC_SEQ_CST);
    for (unsigned spins = 0; GET(arrivals) < *turn; spins++)
        if (spins > SPINS_BEFORE_NAP)
            usleep(1);
}

static void write_own(size_t size, unsigned char *object)
{
    static const unsigned char zeros[LARGEST];
    uint32_t untouched = 0;
    switch (style) {
    case SEQ_CST_CALLS: lib_store(size, object, zeros, SEQ_CST); break;
    case SYNC_RELEASE: sync_release_4(object); break;
    case FAILED_SYNC_CAS:
        lib_store(size, object, zeros, RELAXED);
        REQUIRE(!sync_bool_cas_4(&untouched, 1, 2));
        break;
    default: lib_store(size, object, zeros, RELAXED); lib_thread_fence(SEQ_CST);
    }
}

static void take_part(size_t me)
{
    unsigned turn = 0;
    unsigned char value[LARGEST];
    for (unsigned long batch = 0; batch < batches; batch++) {
        for (size_t i = 0; i < BATCH; i++)
            memset(objects[i][!me], 1, sizes[!me]);
        for (size_t i = 0; i < BATCH; i++) {
            if (i % 4 == 0)
                meet(&turn);
            write_own(sizes[me], objects[i][me]);
            lib_load(sizes[!me], objects[i][!me], value,
                     style == SEQ_CST_CALLS ? SEQ_CST : RELAXED);
            seen[me][i] = value[0];
        }
        meet(&turn);
        for (size_t i = 0; i < BATCH; i++)
            REQUIRE(seen[0][i] == 0 || seen[1][i] == 0);
        if (me == 0 && time(NULL) - start > MOST_SECONDS)
            batches = batch;
        meet(&turn);
    }
}

static void litmus(enum style chosen, size_t first, size_t second)
{
    style = chosen;
    sizes[0] = first;
    sizes[1] = second;
    arrivals = 0;
    batches = repeats(400);
    start = time(NULL);
    run_together(2, take_part);
}

static void table_against_native(void)
{
    litmus(SEQ_CST_CALLS, 32, 4);
    litmus(SEQ_CST_CALLS, 200, 8);
    litmus(SEQ_CST_CALLS, LARGEST, 4);
}

static void table_against_table(void)
{
    litmus(SEQ_CST_CALLS, 32, 24);
}

static void native_and_widened(void)
{
    litmus(SEQ_CST_CALLS, 4, 8);
    litmus(SEQ_CST_CALLS, 16, 16);
    litmus(SEQ_CST_CALLS, 3, 12);
}

static void sync_calls_are_full_barriers(void)
{
    litmus(SYNC_RELEASE, 4, 4);
    litmus(FAILED_SYNC_CAS, 4, 4);
}

static void fences_order_relaxed_calls(void)
{
    litmus(FENCES, 4, 32);
}

RUN_CASES(TEST(table_against_native), TEST(table_against_table), TEST(native_and_widened),
          TEST(sync_calls_are_full_barriers), TEST(fences_order_relaxed_calls))
