/* The NoC: known answers, what each command does, multicast, and sharing with tt-metal. */
#include "rig.h"

#define NIU 0xffb20000U
#define TARGET ATOMRT_NOC_ADDRESS(2, 3, 0x20000)

enum { L1_SIZE = 0x30004, WORD = 0x20000 / 4, RESPONSES = 0x200, OUTSTANDING = 0x240 };

static _Alignas(16) uint32_t l1[4][L1_SIZE / 4 + 3];
static const struct atomrt_model_memory tiles[] = {{l1[0], L1_SIZE, ATOMRT_NOC_ADDRESS(1, 2, 0)},
                                                   {l1[1], L1_SIZE, ATOMRT_NOC_ADDRESS(2, 3, 0)},
                                                   {l1[2], L1_SIZE, ATOMRT_NOC_ADDRESS(1, 3, 0)},
                                                   {l1[3], L1_SIZE, ATOMRT_NOC_ADDRESS(3, 3, 0)}};
static uint32_t *const line = &l1[1][WORD];
static struct atomrt_noc_model model;
static struct atomrt_noc noc;
static uint32_t written[0x44 / 4];

static void record_write(void *context, uint32_t address, uint32_t value)
{
    if (address - NIU < sizeof written)
        written[(address - NIU) / 4] = value;
    atomrt_noc_model_write(context, address, value);
}

static uint32_t peek(uint32_t offset)
{
    return atomrt_noc_model_read(&model, NIU + offset);
}

static void connect(enum atomrt_noc_chip chip, volatile uint32_t *shared_count)
{
    model = (struct atomrt_noc_model){
        .chip = chip, .tiles = tiles, .tile_count = COUNT(tiles), .latency = 3};
    struct atomrt_noc_config config = atomrt_noc_model_config(&model);
    config.write = record_write;
    config.shared_response_count = shared_count;
    config.limits = IMPATIENT;
    memset(written, 0xee, sizeof written);
    REQUIRE(atomrt_noc_init(&noc, &config) == ATOMRT_BUS_OK);
}

static uint32_t run(struct atomrt_noc_request request)
{
    uint32_t old = 0xdead;
    REQUIRE(atomrt_noc_issue(&noc, &request) == ATOMRT_BUS_OK &&
            atomrt_noc_await(&noc, &old) == ATOMRT_BUS_OK);
    REQUIRE(!model.misuse);
    return old;
}

#define RUN(offset, word, operand) \
    run((struct atomrt_noc_request){ \
        .address = TARGET + (offset), .command = (word), .data = (operand)})

static void the_command_vectors_hold(void)
{
    REQUIRE(atomrt_noc_increment(0, 32) == 0x107c && atomrt_noc_increment(12, 32) == 0x107f &&
            atomrt_noc_increment(0, 8) == 0x101c);
    REQUIRE(atomrt_noc_cas(0, 5, 9) == 0x4254 && atomrt_noc_cas(0, 5, 2) == 0x4094 &&
            atomrt_noc_cas(8, 0, 1) == 0x4042);
    REQUIRE(atomrt_noc_masked_swap(3) == 0x300c && atomrt_noc_masked_swap(1 << 5) == 0x3080 &&
            atomrt_noc_masked_swap(0xff) == 0x33fc);
    REQUIRE(atomrt_noc_swap(4, ATOMRT_NOC_STORE_IND) == 0x6005 &&
            atomrt_noc_swap(4, ATOMRT_NOC_SWAP_4B) == 0x7004 &&
            atomrt_noc_swap(4, ATOMRT_NOC_BLACKHOLE_SWAP) == 0xa301);
    REQUIRE(atomrt_noc_zaamo(0, ATOMRT_BUS_ADD) == 0xa800 &&
            atomrt_noc_zaamo(0, ATOMRT_BUS_AND) == 0xab00 &&
            atomrt_noc_zaamo(12, ATOMRT_BUS_UMAX) == 0xaf03);
    /* The rest of the field table, which the model shares with the driver. */
    REQUIRE(atomrt_noc_zaamo(0, ATOMRT_BUS_XOR) == 0xa900 &&
            atomrt_noc_zaamo(0, ATOMRT_BUS_OR) == 0xaa00 &&
            atomrt_noc_zaamo(0, ATOMRT_BUS_MIN) == 0xac00 &&
            atomrt_noc_zaamo(0, ATOMRT_BUS_MAX) == 0xad00 &&
            atomrt_noc_zaamo(0, ATOMRT_BUS_UMIN) == 0xae00);
    REQUIRE(atomrt_noc_accumulate(ATOMRT_NOC_FP32) == 0x9000 &&
            atomrt_noc_accumulate(ATOMRT_NOC_U32) == 0x9004 &&
            atomrt_noc_accumulate(ATOMRT_NOC_U8_SATURATING) == 0x9007 &&
            atomrt_noc_accumulate(ATOMRT_NOC_U8_WRAPPING) == 0x900f);
}

static void the_register_traces_hold(void)
{
#define NO 0xeeeeeeeeU
    static const uint32_t traces[2][COUNT(written)] = {
        {0x20000, 0xc20, NO, 0x30000, 0x810, NO, 0, 0x11, 0x107c, 5, 1, NO, NO, NO, NO, NO, NO},
        {0x20000, 0, 0xc2, 0x30000, 0, 0x81, 0, 0x11, 0x107c, NO, 5, NO, NO, NO, NO, NO, 1}};
    for (size_t i = 0; i < 2; i++) {
        connect(i ? ATOMRT_NOC_BLACKHOLE : ATOMRT_NOC_WORMHOLE, NULL);
        *line = 41;
        REQUIRE(RUN(0, 0x107c, 5) == 41 && memcmp(written, traces[i], sizeof written) == 0);
        REQUIRE(*line == 46 && l1[0][0x30000 / 4] == 41 && peek(RESPONSES) == 1 &&
                peek(OUTSTANDING) == 0);
    }
}

static void each_command_has_its_effect(void)
{
    static const struct {
        uint32_t offset, command, data, before, after[4];
    } cases[] = {
        {0, 0x101c, 1, 0x123456ff, {0x12345600, 0x123456ff, 0x123456ff, 0x123456ff}},
        {0, 0x4254, 0, 5, {9, 5, 5, 5}},
        {0, 0x4254, 0, 0x15, {0x15, 0x15, 0x15, 0x15}},
        {8, 0x4042, 0, 0, {0, 0, 1, 0}},
        {0, 0x3080, 0xaaaabbbb, 1, {1, 1, 0xaaaa0001, 1}},
        {4, 0x6005, 7, 1, {1, 7, 1, 1}},
        {4, 0x7004, 7, 1, {1, 7, 1, 1}},
        {4, 0xa301, 7, 1, {1, 7, 1, 1}},
        {12, 0xaf03, 0x80000000, 1, {1, 1, 1, 0x80000000}},
    };
    /* Format, word, operand, sum. */
    static const uint32_t sums[][4] = {{0, 0x3f800000, 0x40000000, 0x40400000},
                                       {8, 0x00400000, 0x00400000, 0},
                                       {0, 0x00c00000, 0x80800000, 0},
                                       {1, 0x3c00c000, 0x40003800, 0x4200be00},
                                       {9, 0x02000600, 0x02008400, 0},
                                       {2, 0x3f80c000, 0x40003f00, 0x4040bfc0},
                                       {4, 0xffffffff, 2, 1},
                                       {7, 0xf0017f00, 0x20ff0101, 0xffff8001},
                                       {15, 0xf0017f00, 0x20ff0101, 0x10008001}};
    connect(ATOMRT_NOC_BLACKHOLE, NULL);
    for (size_t i = 0; i < COUNT(cases); i++) {
        line[0] = line[1] = line[2] = line[3] = cases[i].before;
        REQUIRE(RUN(cases[i].offset, cases[i].command, cases[i].data) == cases[i].before);
        REQUIRE(memcmp(line, cases[i].after, 16) == 0);
    }
    for (size_t i = 0; i < COUNT(sums); i++) {
        line[0] = line[3] = sums[i][1];
        REQUIRE(RUN(0, 0x9000 | sums[i][0], sums[i][2]) == 0xdead && line[0] == sums[i][3] &&
                line[3] == sums[i][3]);
    }
}

static void undocumented_commands_are_refused(void)
{
    unsigned counts[2] = {0, 0};
    for (uint32_t command = 0; command < 0x20000; command++) {
        counts[0] += atomrt_noc_is_documented(ATOMRT_NOC_WORMHOLE, command, 4);
        counts[1] += atomrt_noc_is_documented(ATOMRT_NOC_BLACKHOLE, command, 4);
    }
    /*
     * Increments, masked swaps, CAS pairs and two swaps; then a third swap, Zaamo and the formats.
     */
    REQUIRE(counts[0] == 32 + 256 + 256 + 2 && counts[1] == counts[0] + 1 + 8 + 11);

    static const uint32_t refused[] = {0, 0x2000, 0x5000, 0x6000, 0x8000, 0x9003, 0x9006, 0x107d};
    connect(ATOMRT_NOC_BLACKHOLE, NULL);
    for (size_t i = 0; i < COUNT(refused); i++)
        REQUIRE(atomrt_noc_issue(
                    &noc, &(struct atomrt_noc_request){.address = TARGET, .command = refused[i]}) ==
                ATOMRT_BUS_REFUSED);
    REQUIRE(written[0] == 0xeeeeeeee);
}

static void the_abi_gets_only_what_the_chip_has(void)
{
    uint32_t value = 3;
    bool matched;
    connect(ATOMRT_NOC_WORMHOLE, NULL);
    unsigned char *window = map_window(&noc.bus, PAGE, TARGET);
    REQUIRE(lib_is_lock_free(4, window) && !lib_is_lock_free(2, window) &&
            !lib_is_lock_free(8, window));
    REQUIRE(!lib_cas_4(window, &value, 15, SEQ_CST, SEQ_CST) && value == 0);
    REQUIRE(lib_cas_4(window, &value, 15, SEQ_CST, SEQ_CST) && *line == 15);
    REQUIRE(atomrt_bus_compare_exchange(&noc.bus, TARGET, 4, &value, &(uint32_t){16}, &matched) ==
            ATOMRT_BUS_REFUSED);
    REQUIRE(atomrt_bus_fetch(&noc.bus, ATOMRT_BUS_OR, TARGET, 4, &value, NULL) ==
            ATOMRT_BUS_REFUSED);
    REQUIRE(atomrt_bus_load(&noc.bus, ATOMRT_NOC_ADDRESS(2, 3, 1464 << 10), 4, &value) ==
            ATOMRT_BUS_REFUSED);
    connect(ATOMRT_NOC_BLACKHOLE, NULL);
    REQUIRE(atomrt_bus_supports(&noc.bus, ATOMRT_BUS_OR, TARGET, 4) &&
            !atomrt_bus_supports(&noc.bus, ATOMRT_BUS_NAND, TARGET, 4));

    atomrt_noc_model_write(&model, NIU + 0x100, 1 << 16);
    struct atomrt_noc_config config = atomrt_noc_model_config(&model);
    REQUIRE(atomrt_noc_init(&noc, &config) == ATOMRT_BUS_REFUSED);
}

static void a_multicast_reaches_its_rectangle(void)
{
    for (enum atomrt_noc_chip chip = ATOMRT_NOC_WORMHOLE; chip <= ATOMRT_NOC_BLACKHOLE; chip++) {
        struct atomrt_noc_request request = {.address = TARGET,
                                             .command = 0x107c,
                                             .data = 1,
                                             .has_static_channel = true,
                                             .static_channel = 4,
                                             .multicast = true,
                                             .start_x = 1,
                                             .start_y = 2,
                                             .recipients = 2};
        memset(l1, 0, sizeof l1);
        connect(chip, NULL);
        run(request);
        REQUIRE(chip == ATOMRT_NOC_WORMHOLE ? written[1] == (2 << 22 | 1 << 16 | 0xc20)
                                            : written[2] == (2 << 18 | 1 << 12 | 0xc2));
        REQUIRE(written[0x1c / 4] == 0x80b1 && peek(RESPONSES) == 2 && peek(OUTSTANDING) == 0);
        request.posted = request.includes_sender = true;
        run(request);
        REQUIRE(RUN(0, 0x107c, 0) == 2 && l1[0][WORD] == 1 && l1[2][WORD] == 2 && l1[3][WORD] == 0);
        request.static_channel = 1;
        REQUIRE(atomrt_noc_issue(&noc, &request) == ATOMRT_BUS_INVALID);
    }
    run((struct atomrt_noc_request){
        .address = TARGET, .command = 0x107c, .has_static_channel = true, .static_channel = 1});
    REQUIRE(written[0x1c / 4] == 0x2091);
}

static void tt_metal_keeps_its_return_address_and_its_count(void)
{
    for (enum atomrt_noc_chip chip = ATOMRT_NOC_WORMHOLE; chip <= ATOMRT_NOC_BLACKHOLE; chip++) {
        uint32_t acknowledged = 0;
        connect(chip, &acknowledged);
        atomrt_noc_model_write(&model, NIU + 0x0c, 0x1234);
        RUN(0, 0x107c, 1);
        run((struct atomrt_noc_request){.address = TARGET,
                                        .command = 0x107c,
                                        .multicast = true,
                                        .start_x = 1,
                                        .start_y = 3,
                                        .recipients = 2});
        REQUIRE(peek(0x0c) == 0x1234 && acknowledged == 3 && peek(RESPONSES) == acknowledged);
    }
}

static void a_late_result_is_not_taken_for_a_later_one(void)
{
    uint32_t value = 7;
    connect(ATOMRT_NOC_WORMHOLE, NULL);
    model.latency = 35;
    REQUIRE(atomrt_bus_store(&noc.bus, TARGET, 4, &value) == ATOMRT_BUS_TIMEOUT);
    model.latency = 0;
    REQUIRE(atomrt_bus_load(&noc.bus, TARGET, 4, &value) == ATOMRT_BUS_OK && value == 7 &&
            !model.misuse);
    REQUIRE(atomrt_noc_await(&noc, &value) == ATOMRT_BUS_INVALID);
    REQUIRE(atomrt_bus_load(&noc.bus, ATOMRT_NOC_ADDRESS(9, 9, 0), 4, &value) ==
            ATOMRT_BUS_TIMEOUT);
}

RUN_CASES(TEST(the_command_vectors_hold), TEST(the_register_traces_hold),
          TEST(each_command_has_its_effect), TEST(undocumented_commands_are_refused),
          TEST(the_abi_gets_only_what_the_chip_has), TEST(a_multicast_reaches_its_rectangle),
          TEST(tt_metal_keeps_its_return_address_and_its_count),
          TEST(a_late_result_is_not_taken_for_a_later_one))
