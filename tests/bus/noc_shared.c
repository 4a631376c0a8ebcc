/* The NoC driver on an NIU that other code uses too, in the way that tt-metal does. */
#include "rig.h"

#define NIU 0xffb20000U
#define FLAG ATOMRT_NOC_ADDRESS(2, 1, 0)

enum { TILES = 5, L1_SIZE = 4096, DATA = 1024, DATA_SIZE = 512, OWN_ID = 9 };
enum { TARGET = 0, RETURN = 0xc, TAG = 0x18, CONTROL = 0x1c, LENGTH = 0x20, EXCLUDE = 0x2c };
enum { RESPONSES = 0x200, ACKNOWLEDGEMENTS = 0x204, OUTSTANDING = 0x240 };

/* Each is acknowledged, and on tt-metal's static channel. */
enum { ATOMIC = 0x2091, UNICAST_WRITE = 0x2092, MULTICAST_WRITE = 0x81b2 };

static _Alignas(16) uint32_t l1[TILES][L1_SIZE / 4];
static struct atomrt_model_memory tiles[TILES];
static struct atomrt_noc_model model;
static struct atomrt_noc_config config;
static struct atomrt_noc noc;
static uint32_t *const flag = l1[1];

static void initialise(void)
{
    REQUIRE(atomrt_noc_init(&noc, &config) == ATOMRT_BUS_OK);
}

static void never_sleep(void *context)
{
    (void)context;
}

/* The tiles are in a row, from the driver's own at (1, 1). */
static void connect(enum atomrt_noc_chip chip, unsigned transaction_id)
{
    memset(l1, 0, sizeof l1);
    for (unsigned i = 0; i < TILES; i++)
        tiles[i] = (struct atomrt_model_memory){l1[i], L1_SIZE, ATOMRT_NOC_ADDRESS(1 + i, 1, 0)};
    model =
        (struct atomrt_noc_model){.chip = chip, .tiles = tiles, .tile_count = TILES, .latency = 3};
    atomrt_noc_model_set_quirks(&model,
                                ATOMRT_NOC_SIMULATOR_REGISTERS | ATOMRT_NOC_POSTED_ATOMICS_HANG);
    config = atomrt_noc_model_config(&model);
    config.buffer = 3;
    config.transaction_id = transaction_id;
    config.limits = IMPATIENT;
    config.limits.timeout = 500;
    config.limits.idle = never_sleep;
    initialise();
}

#define EACH_CHIP(chip) \
    for (enum atomrt_noc_chip chip = ATOMRT_NOC_WORMHOLE; chip <= ATOMRT_NOC_BLACKHOLE; chip++)

static uint32_t peek(uint32_t offset)
{
    return atomrt_noc_model_read(&model, NIU + offset);
}

static void poke(uint32_t offset, uint32_t value)
{
    atomrt_noc_model_write(&model, NIU + offset, value);
}

static void wait_for(unsigned reads)
{
    while (reads--)
        peek(RESPONSES);
}

/* From buffer 0 with ID 0, to the `count` tiles from (2, 1). It returns once the buffer is free. */
static void send_other(uint32_t control, unsigned count)
{
    bool is_blackhole = model.chip == ATOMRT_NOC_BLACKHOLE;
    uint32_t own = 1 << 6 | 1;
    uint32_t others =
        (1 << 6 | (1 + count)) | (control == MULTICAST_WRITE ? (1 << 6 | 2) << 12 : 0);
    uint32_t target = control == ATOMIC ? others : own;
    uint32_t back = control == ATOMIC ? own : others;
    poke(TARGET, DATA);
    poke(RETURN, DATA);
    poke(is_blackhole ? 0x08 : 0x04, is_blackhole ? target : target << 4);
    poke(is_blackhole ? 0x14 : 0x10, is_blackhole ? back : back << 4);
    poke(TAG, 0);
    poke(CONTROL, control);
    poke(LENGTH, control == ATOMIC ? 0x107c : DATA_SIZE);
    poke(is_blackhole ? 0x40 : 0x28, 1);
    while (peek(is_blackhole ? 0x40 : 0x28))
        continue;
}

/* Whatever else happens, a call that succeeds gives the right value. */
static bool counts(void)
{
    uint32_t before = *flag;
    uint32_t old = 0;
    bool succeeded = !atomrt_bus_fetch(&noc.bus, ATOMRT_BUS_ADD, FLAG, 4, &(uint32_t){1}, &old);
    REQUIRE(!model.misuse && (!succeeded || (old == before && *flag == before + 1)));
    return succeeded;
}

static void a_wrapped_counter_is_not_trusted_until_init(void)
{
    EACH_CHIP (chip)
        for (unsigned recipients = 2; recipients <= 4; recipients++) {
            connect(chip, 0);
            REQUIRE(counts());
            send_other(MULTICAST_WRITE, recipients);
            wait_for(200);
            REQUIRE(peek(ACKNOWLEDGEMENTS) == recipients && peek(OUTSTANDING) == 257 - recipients);
            REQUIRE(!counts() && *flag == 1);
            initialise();
            REQUIRE(counts() && counts());
        }
}

/* While the acknowledgements come in, the counter passes through zero. */
static void a_counter_that_wraps_meanwhile_gives_no_stale_value(void)
{
    EACH_CHIP (chip)
        for (unsigned recipients = 2; recipients <= 4; recipients++)
            for (unsigned delay = 0; delay < 100; delay++) {
                connect(chip, 0);
                REQUIRE(counts());
                send_other(MULTICAST_WRITE, recipients);
                wait_for(delay);
                counts();
                initialise();
                REQUIRE(counts());
            }
}

/* The wrapped counter reads zero, because of an atomic whose response is still to come. */
static void the_response_to_another_atomic_is_not_taken_for_ours(void)
{
    uint32_t acknowledged = 0;
    connect(ATOMRT_NOC_WORMHOLE, 0);
    config.shared_response_count = &acknowledged;
    initialise();
    REQUIRE(counts());
    send_other(MULTICAST_WRITE, 2);
    wait_for(200);
    model.latency = 30;
    send_other(ATOMIC, 1);
    acknowledged++;
    REQUIRE(peek(OUTSTANDING) == 0 && !counts() && *flag == 1);
}

static void a_reserved_id_is_not_disturbed(void)
{
    EACH_CHIP (chip) {
        uint32_t acknowledged = 0;
        connect(chip, OWN_ID);
        config.shared_response_count = &acknowledged;
        initialise();
        for (unsigned delay = 0; delay < 100; delay++) {
            send_other(delay % 2 ? ATOMIC : MULTICAST_WRITE, 1 + delay % 4);
            acknowledged += delay % 2;
            wait_for(delay);
            REQUIRE(counts());
        }
    }
}

static void with_a_reserved_id_other_atomics_may_be_on_their_way(void)
{
    connect(ATOMRT_NOC_WORMHOLE, OWN_ID);
    REQUIRE(counts());
    model.latency = 30;
    send_other(ATOMIC, 1);
    wait_for(10);
    REQUIRE(counts());
}

static void requests_that_will_be_answered_are_waited_for(void)
{
    EACH_CHIP (chip) {
        connect(chip, 0);
        send_other(UNICAST_WRITE, 1);
        REQUIRE(counts());
        model.latency = 20;
        send_other(UNICAST_WRITE, 1);
        initialise();
        REQUIRE(counts() && peek(OUTSTANDING) == 0);
    }
}

static void init_recovers_from_a_lost_request(void)
{
    uint32_t value;
    connect(ATOMRT_NOC_BLACKHOLE, OWN_ID);
    REQUIRE(atomrt_bus_load(&noc.bus, ATOMRT_NOC_ADDRESS(9, 9, 0), 4, &value) ==
            ATOMRT_BUS_TIMEOUT);
    REQUIRE(!counts());
    initialise();
    REQUIRE(counts() && counts());
}

static bool flag_follows_its_data(enum atomrt_noc_chip chip, int channel)
{
    connect(chip, OWN_ID);
    REQUIRE(atomrt_noc_set_channel(&noc, 0) == ATOMRT_BUS_OK);
    REQUIRE(atomrt_noc_set_channel(&noc, channel) == ATOMRT_BUS_OK);
    memset(&l1[0][DATA / 4], 7, DATA_SIZE);
    send_other(UNICAST_WRITE, 1);
    REQUIRE(counts());
    return memcmp(&l1[0][DATA / 4], &l1[1][DATA / 4], DATA_SIZE) == 0;
}

static void only_the_same_channel_keeps_a_flag_behind_its_data(void)
{
    EACH_CHIP (chip)
        for (int channel = ATOMRT_NOC_DYNAMIC_CHANNEL; channel < 4; channel++)
            REQUIRE(flag_follows_its_data(chip, channel) == (channel == 1));
    REQUIRE(atomrt_noc_set_channel(&noc, 4) == ATOMRT_BUS_INVALID);
    REQUIRE(atomrt_noc_set_channel(&noc, -2) == ATOMRT_BUS_INVALID);
}

static int has_finished_writing;

static void change_or_send_a_unit(size_t role)
{
    unsigned char value[16];
    for (int i = 0; role == 0 && !GET(has_finished_writing); i++)
        lib_store(16, &l1[0][DATA / 4], memset(value, i, 16), RELAXED);
    for (unsigned long i = 0; role == 1 && i < repeats(10000); i++) {
        send_other(UNICAST_WRITE, 1);
        REQUIRE(is_whole(&l1[1][DATA / 4], 16));
    }
    SET(has_finished_writing, 1);
}

static void the_model_moves_sixteen_bytes_atomically(void)
{
    connect(ATOMRT_NOC_WORMHOLE, OWN_ID);
    run_together(2, change_or_send_a_unit);
}

static void the_model_has_its_quirks(void)
{
    connect(ATOMRT_NOC_BLACKHOLE, 0);
    poke(0x24, 0);
    REQUIRE(model.misuse);
    connect(ATOMRT_NOC_BLACKHOLE, 0);
    poke(EXCLUDE, 0);
    poke(0x60, 0xffff);
    REQUIRE(!model.misuse && peek(EXCLUDE) == 0 && model.misuse);
    connect(ATOMRT_NOC_BLACKHOLE, 0);
    poke(0x60, 1);
    REQUIRE(model.misuse);
    EACH_CHIP (chip) {
        connect(chip, 0);
        struct atomrt_noc_request request = {.address = FLAG, .command = 0x107c, .posted = true};
        REQUIRE(!atomrt_noc_issue(&noc, &request) && !atomrt_noc_await(&noc, NULL));
        REQUIRE(!model.misuse == (chip == ATOMRT_NOC_WORMHOLE));
    }
}

static void a_multicast_clears_the_exclusion_and_puts_it_back(void)
{
    uint32_t acknowledged = 0;
    struct atomrt_noc_request request = {.address = FLAG,
                                         .command = 0x107c,
                                         .multicast = true,
                                         .start_x = 2,
                                         .start_y = 1,
                                         .recipients = 1};
    connect(ATOMRT_NOC_BLACKHOLE, 0);
    atomrt_noc_model_set_quirks(&model, 0);
    config.buffer = 0;
    config.shared_response_count = &acknowledged;
    initialise();
    poke(EXCLUDE, 5);
    REQUIRE(!atomrt_noc_issue(&noc, &request) && peek(EXCLUDE) == 0);
    REQUIRE(!atomrt_noc_await(&noc, NULL) && peek(EXCLUDE) == 5 && counts());
}

RUN_CASES(TEST(a_wrapped_counter_is_not_trusted_until_init),
          TEST(a_counter_that_wraps_meanwhile_gives_no_stale_value),
          TEST(the_response_to_another_atomic_is_not_taken_for_ours),
          TEST(a_reserved_id_is_not_disturbed),
          TEST(with_a_reserved_id_other_atomics_may_be_on_their_way),
          TEST(requests_that_will_be_answered_are_waited_for),
          TEST(init_recovers_from_a_lost_request),
          TEST(only_the_same_channel_keeps_a_flag_behind_its_data),
          TEST(the_model_moves_sixteen_bytes_atomically), TEST(the_model_has_its_quirks),
          TEST(a_multicast_clears_the_exclusion_and_puts_it_back))
