/* Concurrency Kit's inline atomics, written by other people, race against library calls. */
#include "support/cases.h"

#include <ck_pr.h>

static _Alignas(64) union {
    u1 as_1;
    u2 as_2;
    u4 as_4;
    u8 as_8;
    uint64_t pair[2];
    unsigned char bytes[16];
} shared;

enum { ROUNDS = 300001 };

#define RACE(N, bits) \
    static void add_##N(size_t index) \
    { \
        for (int i = 0; i < ROUNDS; i++) { \
            u##N seen = 0; \
            if (index == 0) \
                ck_pr_faa_##bits(&shared.as_##N, 1); \
            else if (index == 1) \
                lib_fetch_add_##N(&shared, 1, RELAXED); \
            else \
                while (!lib_cas(N, &shared, &seen, &(u##N){seen + 1}, SEQ_CST, SEQ_CST)) { \
                } \
        } \
    } \
\
    static void race_on_##N##_bytes(void) \
    { \
        run_together(3, add_##N); \
        REQUIRE(shared.as_##N == (u##N)(3 * ROUNDS)); \
    }
RACE(1, 8)
RACE(2, 16)
RACE(4, 32)
RACE(8, 64)

#if defined(CK_F_PR_CAS_64_2_VALUE) && !defined(ATOMRT_PORT_GENERIC)
static void add_16(size_t index)
{
    for (int i = 0; i < ROUNDS; i++) {
        uint64_t seen[2] = {0, 0};
        if (index == 1) {
            u16 old = lib_fetch_add_16(&shared, (u16)1 << 64 | 1, SEQ_CST);
            REQUIRE((uint64_t)old == (uint64_t)(old >> 64));
        } else if (index == 2) {
            lib_load(16, &shared, seen, SEQ_CST);
            REQUIRE(seen[0] == seen[1]);
        } else {
            while (!ck_pr_cas_64_2_value(shared.pair, seen, (uint64_t[2]){seen[0] + 1, seen[1] + 1},
                                         seen)) {
            }
        }
    }
}
#endif

static void race_on_16_bytes(void)
{
#if defined(CK_F_PR_CAS_64_2_VALUE) && !defined(ATOMRT_PORT_GENERIC)
    run_together(3, add_16);
    REQUIRE(shared.pair[0] == 2 * (uint64_t)ROUNDS && shared.pair[1] == 2 * (uint64_t)ROUNDS);
#else
    skip("no 16-byte compare-and-swap on both sides");
#endif
}

static void update_block_mate(size_t index)
{
    for (int i = 0; i < ROUNDS; i++) {
        if (index == 0)
            ck_pr_inc_8(&shared.bytes[3]);
        else
            increment_bytes(3, shared.bytes);
    }
}

static void a_widened_update_keeps_an_inline_neighbour(void)
{
    run_together(2, update_block_mate);
    REQUIRE(is_whole(shared.bytes, 4) && shared.bytes[0] == (unsigned char)ROUNDS);
}

RUN_CASES(TEST(race_on_1_bytes), TEST(race_on_2_bytes), TEST(race_on_4_bytes),
          TEST(race_on_8_bytes), TEST(race_on_16_bytes),
          TEST(a_widened_update_keeps_an_inline_neighbour))
