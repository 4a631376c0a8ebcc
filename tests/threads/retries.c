/*
 * Makes an operation lose races, by changing a byte just before its compare-and-swap instructions,
 * and counts the pause instructions that follow.
 */
#include "support/step.h"

enum { OLD = 0x11, NEW = 0x77, LONGEST_BACK_OFF = 64 };

static _Alignas(16) unsigned char block[16];
static volatile unsigned char *contested;
static unsigned losses_left, pauses;

static void interfere(void)
{
    const unsigned char *code = next_opcode();
    pauses += code[0] == 0xf3 && code[1] == 0x90;
    if (*code == LOCK_PREFIX && losses_left > 0) {
        losses_left--;
        ++*contested;
    }
}

static void start_race(size_t byte, unsigned losses)
{
    if (!lib_is_lock_free(sizeof(widest) - 1, block))
        skip("the CPU cannot widen to its widest integer");
    memset(block, OLD, sizeof block);
    contested = &block[byte];
    losses_left = losses;
    pauses = 0;
    start_stepping(interfere);
}

static unsigned end_race(void)
{
    stop_stepping();
    REQUIRE(losses_left == 0);
    return pauses;
}

static unsigned pauses_of_an_integer(unsigned losses)
{
    start_race(0, losses);
    uint32_t old = lib_fetch_xor_4(block, NEW << 8, SEQ_CST);
    unsigned count = end_race();
    REQUIRE(old == 0x11111111 + losses && block[0] == OLD + losses && block[1] == (OLD ^ NEW));
    return count;
}

static unsigned pauses_of_the_widest_exchange(unsigned losses)
{
    unsigned char value[sizeof(widest)];
    memset(value, NEW, sizeof value);
    start_race(0, losses);
    lib_exchange(sizeof value, block, value, value, SEQ_CST);
    unsigned count = end_race();
    REQUIRE(value[0] == OLD + losses && value[1] == OLD && block[0] == NEW);
    return count;
}

static size_t part_size;

/* The part starts at the block's second byte, and loses to changes of the first. */
static unsigned pauses_of_a_part(unsigned losses)
{
    unsigned char expected[16];
    unsigned char desired[16];
    memset(expected, OLD, sizeof expected);
    memset(desired, NEW, sizeof desired);
    start_race(0, losses);
    bool written = lib_cas(part_size, block + 1, expected, desired, SEQ_CST, SEQ_CST);
    unsigned count = end_race();
    REQUIRE(written && block[0] == OLD + losses && block[1] == NEW &&
            is_whole(block + 1, part_size));

    start_race(0, losses);
    lib_exchange(part_size, block + 1, desired, desired, SEQ_CST);
    REQUIRE(end_race() == count);
    REQUIRE(*desired == OLD && is_whole(desired, part_size) && block[0] == OLD + losses);
    REQUIRE(block[1] == NEW && is_whole(block + 1, part_size));
    return count;
}

static void require_back_off(unsigned (*pauses_after)(unsigned losses))
{
    REQUIRE(pauses_after(0) == 0);
    REQUIRE(pauses_after(1) > 0);
    /* The retry that is made at once is the loser's best chance. */
    REQUIRE(pauses_after(2) == pauses_after(1));
    REQUIRE(pauses_after(3) > 2 * pauses_after(1));
    REQUIRE(pauses_after(21) - pauses_after(20) == LONGEST_BACK_OFF);
}

static void an_integer_backs_off(void)
{
    require_back_off(pauses_of_an_integer);
    require_back_off(pauses_of_the_widest_exchange);
}

static void a_widened_object_backs_off(void)
{
    for (part_size = 3; part_size < sizeof(widest); part_size += 4)
        require_back_off(pauses_of_a_part);
}

static void a_failed_cas_returns_at_once(void)
{
    for (size_t size = 1; size <= sizeof(widest); size++) {
        unsigned char expected[16];
        unsigned char desired[16] = {0};
        memset(expected, OLD, sizeof expected);
        start_race(size - 1, 1);
        bool written = lib_cas(size, block, expected, desired, SEQ_CST, SEQ_CST);
        REQUIRE(end_race() == 0);
        REQUIRE(!written && expected[size - 1] == OLD + 1 && block[size - 1] == OLD + 1);
    }
}

RUN_CASES(TEST(an_integer_backs_off), TEST(a_widened_object_backs_off),
          TEST(a_failed_cas_returns_at_once))
