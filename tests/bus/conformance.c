/* The conformance suite through each shim and its model, while host threads share the memory. */
#include "suite.h"
#include "support/step.h"

enum { COUNTERS = SUITE_BYTES, ROLES = 4 };

static unsigned counter_sizes; /* or-ed together; each counter lies at its size past COUNTERS */
static int suite_has_finished;
static unsigned long counts[ROLES];

/* Role 0 runs the suite, role 1 counts on the host, and the others count across the bus. */
static void play(size_t role)
{
    unsigned char *base = role == 1 ? memory : window;
    if (role == 0) {
        run_suite(bus_accepts);
        SET(suite_has_finished, 1);
    }
    unsigned long least = repeats(2000);
    for (; role != 0 && (!GET(suite_has_finished) || counts[role] < least); counts[role]++) {
#define COUNT_ON(N) \
    if (counter_sizes & (N)) \
        lib_fetch_add_##N(base + COUNTERS + (N), 1, RELAXED);
        WIDTHS(COUNT_ON)
        /* Leaves the suite its share of an overloaded machine. */
        if (counts[role] >= least)
            usleep(20);
        /* This changes nothing, unless the model's update is not atomic. */
        if (role == 1)
            lib_fetch_or_4(memory + counts[role] * 4 % 128, 0, RELAXED);
    }
}

static void share_with_the_host(void)
{
    run_together(ROLES, play);
    unsigned long total = counts[1] + counts[2] + counts[3];
#define CHECK(N) \
    REQUIRE(!(counter_sizes & (N)) || \
            lib_load_##N(memory + COUNTERS + (N), SEQ_CST) == (u##N)total);
    WIDTHS(CHECK)
}

static unsigned sightings;

/* The old value goes back, so that a repeated compare-and-swap would succeed and show too. */
static void reuse_once_the_write_shows(void)
{
    sightings += memory[0];
    memory[0] = 0;
}

static void step_through_writes(void)
{
    static const size_t sizes[] = {3, 4, 16};
    for (size_t i = 0; i < COUNT(sizes); i++) {
        size_t size = sizes[i];
        for (enum effect effect = EFFECT_replace; effect <= EFFECT_clear; effect++) {
            unsigned char old[16] = {0};
            const unsigned char one[16] = {1};
            if (!bus_accepts(effect, size, window))
                continue;
            sightings = 0;
            start_stepping(reuse_once_the_write_shows);
            if (effect == EFFECT_clear)
                lib_store(size, window, one, SEQ_CST);
            else if (effect == EFFECT_replace)
                lib_exchange(size, window, one, old, SEQ_CST);
            else
                lib_cas(size, window, old, one, SEQ_CST, SEQ_CST);
            stop_stepping();
            /* A load waits for any request that is still on its way. */
            lib_load(size, window, old, SEQ_CST);
            REQUIRE(sightings == 1 && old[0] == 0);
        }
    }
}

static void (*trial)(void) = share_with_the_host;

static void exercise(struct atomrt_bus *chosen, uint64_t address, unsigned sizes)
{
    memset(memory, 0, PAGE);
    memset(counts, 0, sizeof counts);
    suite_has_finished = 0;
    bus = chosen;
    bus_address = address;
    counter_sizes = sizes;
    window = map_window(bus, PAGE, address);
    trial();
    REQUIRE(atomrt_bus_unmap(window) == ATOMRT_BUS_OK);
}

static void through_pcie(void)
{
    static const struct {
        uint32_t completer_bits;
        uint64_t address;
        unsigned tag_count, sizes;
    } setups[] = {{ATOMRT_PCIE_32 | ATOMRT_PCIE_64 | ATOMRT_PCIE_128_CAS, 0x123400000000, 0, 31},
                  {ATOMRT_PCIE_32 | ATOMRT_PCIE_64, 0xfffff000, 2, 15},
                  {ATOMRT_PCIE_64, 0, 1, 15}};
    memory = guarded_pages(PAGE);
    for (size_t i = 0; i < COUNT(setups); i++) {
        struct atomrt_pcie pcie;
        struct atomrt_pcie_model model = {.memory = {memory, PAGE, setups[i].address},
                                          .completer_bits = setups[i].completer_bits,
                                          .shuffle = (uint32_t)i + 1};
        struct atomrt_pcie_config config = atomrt_pcie_model_config(&model);
        config.tag_count = setups[i].tag_count;
        config.header.tag = 0x2f0;
        REQUIRE(atomrt_pcie_init(&pcie, &config) == ATOMRT_BUS_OK);
        exercise(&pcie.bus, setups[i].address, setups[i].sizes);
        REQUIRE(model.error_status == 0);
    }
}

static void through_axi(void)
{
    static const struct atomrt_axi_subordinate exclusives = {atomrt_axi_model_ar,
                                                             .exclusive_sizes = 31};
    static const struct atomrt_axi_subordinate plain = {
        atomrt_axi_model_ar, .exclusive_sizes = 8 | 16, .plain_size = 16};
    static const struct atomrt_axi_subordinate mixed = {atomrt_axi_model_ar,
                                                        .load_sizes = 1 | 4,
                                                        .swap_sizes = 4,
                                                        .compare_sizes = 4,
                                                        .operations =
                                                            ATOMRT_AXI_LITTLE_ENDIAN_OPERATIONS,
                                                        .exclusive_sizes = 8 | 16,
                                                        .plain_size = 4};
    /* Slow runs take the first four. */
    static const struct {
        unsigned width;
        const struct atomrt_axi_subordinate *declared;
    } setups[] = {{1, NULL},        {16, NULL},        {16, &plain}, {4, &mixed},
                  {2, &exclusives}, {32, &exclusives}, {2, NULL},    {4, NULL},
                  {8, NULL},        {32, NULL},        {64, NULL},   {128, NULL}};
    memory = guarded_pages(PAGE);
    bool is_slow = repeats(100) < 100 || trial == step_through_writes;
    for (size_t i = 0; i < (is_slow ? 4 : COUNT(setups)); i++) {
        unsigned width = setups[i].width;
        const struct atomrt_axi_subordinate *declared = setups[i].declared;
        struct atomrt_axi axi;
        struct atomrt_axi_model model = {.memory = {memory, PAGE, 0x8000},
                                         .bus_bytes = width,
                                         .id_bits = width % 7,
                                         .shuffle = width};
        struct atomrt_axi_config config = atomrt_axi_model_config(&model);
        config.has_idunq = width > 8;
        REQUIRE(atomrt_axi_init(&axi, &config) == ATOMRT_BUS_OK);
        REQUIRE(!declared || (!atomrt_axi_declare(&axi, declared) &&
                              !atomrt_axi_model_declare(&model, declared)));
        exercise(&axi.bus, 0x8000, 31);
        REQUIRE(model.broken_rule == ATOMRT_AXI_LEGAL);
    }
}

static void through_the_noc(void)
{
    memory = guarded_pages(PAGE);
    struct atomrt_model_memory tiles[] = {{guarded_pages(PAGE), PAGE, ATOMRT_NOC_ADDRESS(1, 2, 0)},
                                          {memory, PAGE, ATOMRT_NOC_ADDRESS(2, 3, 0)}};
    for (enum atomrt_noc_chip chip = ATOMRT_NOC_WORMHOLE; chip <= ATOMRT_NOC_BLACKHOLE; chip++) {
        struct atomrt_noc noc;
        struct atomrt_noc_model model = {
            .chip = chip, .tiles = tiles, .tile_count = COUNT(tiles), .latency = 2};
        struct atomrt_noc_config config = atomrt_noc_model_config(&model);
        config.noc = 1;
        config.buffer = 3;
        config.transaction_id = 9;
        REQUIRE(atomrt_noc_init(&noc, &config) == ATOMRT_BUS_OK);
        exercise(&noc.bus, tiles[1].address, 4);
        REQUIRE(!model.misuse);
    }
}

static void nothing_touches_an_object_once_its_value_shows(void)
{
    trial = step_through_writes;
    through_pcie();
    through_axi();
    through_the_noc();
}

RUN_CASES(TEST(through_pcie), TEST(through_axi), TEST(through_the_noc),
          TEST(nothing_touches_an_object_once_its_value_shows))
