/* The shipped PTX in the interpreter. ATOMRT_TEST_PTX names the file. */
#include "conformance/calls.h"
#include "conformance/hosted.h"
#include "interpreter/machine.h"

static void every_call_matches_the_model(void)
{
    struct conformance suite = hosted_suite();
    suite.every_size_up_to = repeats(100) < 100 ? 40 : 300;
    suite.every_order_up_to = 16;
    suite.random_steps = repeats(20000);
    REQUIRE(conformance_run(&suite));
}

static void objects_may_be_on_the_stack(void)
{
    struct conformance suite = hosted_suite();
    suite.objects = spare_stack();
    suite.size = 512;
    suite.every_size_up_to = 24;
    suite.every_order_up_to = 0;
    suite.random_steps = 1000;
    REQUIRE(conformance_run(&suite));
}

static _Alignas(64) unsigned char memory[512];

static void is_lock_free_means_an_aligned_width(void)
{
    size_t widest_width = getenv("ATOMRT_TEST_HAS_B128") ? 16 : 8;
    for (size_t size = 1; size <= 32; size++)
        for (size_t offset = 0; offset <= 16; offset++)
            REQUIRE(lib_is_lock_free(size, memory + offset) ==
                    (size <= widest_width && (size & (size - 1)) == 0 && offset % size == 0));
}

enum { RACERS = 3, STEPS = 2, BUMPS = 3 };

static struct deed {
    const struct sized_call *call;
    struct arguments arguments;
    widest expected;
    widest answer;
} deeds[RACERS][STEPS];
static unsigned char *object;
static size_t size;

/* The extra thread changes the byte next door. */
static void do_deeds(size_t index)
{
    for (size_t i = 0; index == RACERS && i < BUMPS; i++)
        lib_fetch_add_1(object + size, 1, RELAXED);
    for (size_t i = 0; index < RACERS && i < STEPS; i++)
        deeds[index][i].answer = deeds[index][i].call->call(&deeds[index][i].arguments);
}

static widest cut(widest value)
{
    return size == sizeof value ? value : value % ((widest)1 << 8 * size);
}

/* Whether some order of the remaining deeds gives their answers and the final value. */
static bool can_be_explained(size_t done[RACERS], widest value, widest final)
{
    bool finished = true;
    for (size_t i = 0; i < RACERS; i++) {
        if (done[i] == STEPS)
            continue;
        finished = false;
        const struct deed *deed = &deeds[i][done[i]++];
        widest next = cut(predict(deed->call->effect, size, value, &deed->arguments));
        widest answers[] = {0, value, next, value == deed->arguments.expected};
        bool explained =
            deed->answer == answers[deed->call->answer] && can_be_explained(done, next, final);
        done[i]--;
        if (explained)
            return true;
    }
    return finished && value == final;
}

static void interleaved_calls_are_linearizable(void)
{
    for (uint32_t round = 0, seed = 1; round < repeats(20000); round++) {
        memset(memory, 0, sizeof memory);
        size = (size_t)1 << round % 5;
        object = memory + (round % 3 ? 0 : 1);
        /* Few distinct values, so that comparisons often match. Both halves are in play. */
        widest unit = cut((widest)1 << 4 * size | 1);
        for (struct deed *deed = deeds[0]; deed < deeds[0] + (size_t)RACERS * STEPS; deed++) {
            do
                deed->call = &sized_calls[next_random(&seed) % sized_call_count];
            while (deed->call->width != size || deed->call->effect == EFFECT_set_flag ||
                   (deed->call->effect > EFFECT_add && next_random(&seed) % 4));
            deed->expected = unit * (next_random(&seed) % 2);
            deed->arguments = (struct arguments){object,
                                                 unit * (next_random(&seed) % 3),
                                                 deed->expected,
                                                 &deed->expected,
                                                 (int)(next_random(&seed) % 6),
                                                 RELAXED,
                                                 0};
        }
        run_interleaved(RACERS + 1, do_deeds, seed);
        widest final = 0;
        memcpy(&final, object, size);
        REQUIRE(can_be_explained((size_t[RACERS]){0}, 0, final) && object[size] == BUMPS);
    }
}

static void count(size_t index)
{
    (void)index;
    for (int i = 0; i < BUMPS; i++)
        increment_bytes(size, object);
}

static void interleaved_generic_calls_lose_no_update(void)
{
    static const size_t sizes[] = {1, 2, 3, 4, 8, 12, 16, 24, 100};
    for (uint32_t seed = 0; seed < repeats(900); seed++) {
        memset(memory, 0, sizeof memory);
        size = sizes[seed % COUNT(sizes)];
        object = memory + (seed % 2 ? 4 : 0);
        run_interleaved(RACERS, count, seed);
        REQUIRE(is_whole(object, size) && *object == RACERS * BUMPS);
    }
}

enum { REUSED = 7 };

static void write_or_reuse(size_t index)
{
    static unsigned turn;
    unsigned char ones[100];
    unsigned char seen[sizeof ones] = {0};
    memset(ones, 1, size);
    if (index == 0) {
        do
            lib_load(size, object, seen, SEQ_CST);
        while (!seen[0]);
        memset(object, REUSED, size);
    } else if (++turn % 3 == 0) {
        lib_store(size, object, ones, SEQ_CST);
    } else if (turn % 3 == 1) {
        lib_exchange(size, object, ones, ones, SEQ_CST);
    } else {
        lib_cas(size, object, seen, ones, SEQ_CST, SEQ_CST);
    }
}

static void nothing_touches_an_object_once_its_value_shows(void)
{
    static const size_t sizes[] = {1, 2, 3, 8, 16, 24, 100};
    for (uint32_t seed = 0; seed < repeats(1000); seed++) {
        memset(memory, 0, sizeof memory);
        size = sizes[seed % COUNT(sizes)];
        object = memory + (seed % 2 ? 4 : 0);
        run_interleaved(2, write_or_reuse, seed);
        REQUIRE(is_whole(object, size) && *object == REUSED);
    }
}

RUN_CASES(TEST(every_call_matches_the_model), TEST(objects_may_be_on_the_stack),
          TEST(is_lock_free_means_an_aligned_width), TEST(interleaved_calls_are_linearizable),
          TEST(interleaved_generic_calls_lose_no_update),
          TEST(nothing_touches_an_object_once_its_value_shows))
