/* The driver against PULP's RTL, in the example's system, while the second manager competes. */
#include "bus/suite.h"
#include "examples/verilator/rival.h"
#include "examples/verilator/system.h"

#include "atomrt/bus_print.h"

static struct atomrt_axi axi;

static void connect(struct atomrt_axi_subordinate features)
{
    simulation.seed = chosen_seed();
    atomrt_bus_set_handler(atomrt_bus_print_and_abort);
    REQUIRE(system_connect(&axi, &features) == ATOMRT_BUS_OK);
    memory = simulation.memory;
    bus = &axi.bus;
    bus_address = MEMORY_ADDRESS;
    window = map_window(bus, PAGE, bus_address);
}

static size_t contested_offset, contested_size;
static uint64_t rival_additions;

/* Changes nothing, but ends a reservation. Only an atomic is safe from overlapping writes. */
static struct addition add_zero(void)
{
    unsigned size = system_chance(2) ? 4 : system_chance(2) ? 8 : 1;
    return (struct addition){MEMORY_ADDRESS + (uint32_t)contested_offset / size * size, size, 0,
                             false};
}

static bool contest_and_accept(enum effect effect, size_t size, const void *object)
{
    contested_offset = (size_t)((const unsigned char *)object - window) % SUITE_BYTES;
    /* The suite is about to write to the memory itself. */
    if (effect == EFFECT_set_flag)
        rival_stop();
    rival_start(add_zero);
    return bus_accepts(effect, size, object);
}

static struct addition add_one(void)
{
    rival_additions++;
    return (struct addition){MEMORY_ADDRESS + (uint32_t)contested_offset, (unsigned)contested_size,
                             1, system_chance(2)};
}

static void contest(size_t offset, size_t size)
{
    rival_stop();
    memset(memory, 0, SUITE_BYTES);
    contested_offset = offset;
    contested_size = size;
    rival_additions = 0;
    rival_start(add_one);
}

enum { ROUNDS = 500 };

/* Adds, compares and swaps, and takes the count away. Nothing may be lost or counted twice. */
static void count_together(size_t size)
{
    uint64_t taken = 0;
    uint64_t added = 0;
    uint64_t value = 0;
    uint64_t address = MEMORY_ADDRESS + size;
    contest(size, size);
    for (int round = 0; round < ROUNDS; round++) {
        bool matched = false;
        REQUIRE(!atomrt_bus_fetch(bus, ATOMRT_BUS_ADD, address, size, &(uint64_t){1}, &value));
        value++;
        if (atomrt_bus_supports(bus, ATOMRT_BUS_CAS, address, size))
            REQUIRE(!atomrt_bus_compare_exchange(bus, address, size, &value, &(uint64_t){value + 1},
                                                 &matched));
        added += 1 + matched;
        REQUIRE(!atomrt_bus_fetch(bus, ATOMRT_BUS_SWAP, address, size, &(uint64_t){0}, &value));
        taken += value;
    }
    rival_stop();
    REQUIRE(!atomrt_bus_load(bus, address, size, &value));
    REQUIRE((taken + value - added - rival_additions) << (64 - 8 * size) == 0);
    REQUIRE(rival_additions > ROUNDS / 20);
}

static void conforms(struct atomrt_axi_subordinate features)
{
    connect(features);
    run_suite(contest_and_accept);
    REQUIRE(!features.exclusive_sizes || simulation.lost_exclusives > 100);
    for (size_t size = 1; size <= BUS_BYTES; size *= 2)
        count_together(size);
}

static void with_all_that_it_has(void)
{
    conforms(system_features);
}

static void with_exclusives_alone(void)
{
    conforms((struct atomrt_axi_subordinate){.ar = system_features.ar,
                                             .exclusive_sizes = system_features.exclusive_sizes});
}

static void with_atomics_alone(void)
{
    struct atomrt_axi_subordinate features = system_features;
    features.exclusive_sizes = features.plain_size = 0;
    conforms(features);
}

/* Three bytes travel as four, and the RTL would not notice the rival's write to the fourth. */
static void a_widened_write_spares_its_neighbour(void)
{
    connect(system_features);
    contest(3, 1);
    for (int round = 0; round < ROUNDS; round++)
        increment_bytes(3, window);
    rival_stop();
    REQUIRE(is_whole(memory, 3) && memory[0] == (uint8_t)ROUNDS);
    REQUIRE(memory[3] == (uint8_t)rival_additions && rival_additions > ROUNDS / 20);
}

static void what_it_lacks_is_refused_unsent(void)
{
    static const struct atomrt_axi_request requests[] = {
        {ATOMRT_AXI_COMPARE, 8, MEMORY_ADDRESS, {0}, {0}},
        {ATOMRT_AXI_LOAD | ATOMRT_AXI_BIG_ENDIAN, 8, MEMORY_ADDRESS, {0}, {0}}};
    unsigned char value[16];
    connect(system_features);
    for (size_t i = 0; i < COUNT(requests); i++)
        REQUIRE(atomrt_axi_execute(&axi, &requests[i], value) == ATOMRT_BUS_REFUSED);
    REQUIRE(atomrt_bus_load(bus, MEMORY_ADDRESS, 16, value) == ATOMRT_BUS_REFUSED);
    REQUIRE(!lib_is_lock_free(16, window) && simulation.cycles == 0);

    struct atomrt_axi_request add = {
        ATOMRT_AXI_STORE | ATOMRT_AXI_ADD, 1, MEMORY_ADDRESS, {7}, {0}};
    REQUIRE(atomrt_axi_execute(&axi, &add, NULL) == ATOMRT_BUS_OK && memory[0] == 7);
}

RUN_CASES(TEST(with_all_that_it_has), TEST(with_exclusives_alone), TEST(with_atomics_alone),
          TEST(a_widened_write_spares_its_neighbour), TEST(what_it_lacks_is_refused_unsent))
