/*
 * The faults of axi_riscv_atomics 0.2.2 that docs/buses.md lists. These drive its pins with legal
 * AXI and no driver. Each passes while the fault is there.
 */
#include "bus/rig.h"
#include "examples/verilator/system.h"

enum {
    WORD = MEMORY_ADDRESS + 8,
    ADD = ATOMRT_AXI_LOAD | ATOMRT_AXI_ADD,
    PLAIN = 0,
    EXCLUSIVE = 1
};

static struct axi_link *const first = &simulation.ports[0];
static struct axi_link *const second = &simulation.ports[1];

static void wait_a_while(void)
{
    for (int i = 0; i < 200; i++)
        system_clock();
}

static struct channel answer(struct channel *channel)
{
    wait_a_while();
    REQUIRE(channel->valid);
    channel->valid = false;
    return *channel;
}

static struct channel request(const struct axi_link *port, uint32_t address, uint8_t log_size,
                              bool lock)
{
    return (struct channel){.valid = true,
                            .id = port == first ? 0 : IDS_PER_MANAGER,
                            .addr = address,
                            .size = log_size,
                            .burst = ATOMRT_AXI_INCR,
                            .lock = lock};
}

static struct channel beat(uint64_t data, uint8_t strobes)
{
    return (struct channel){.valid = true, .last = true, .data = data, .strb = strobes};
}

static bool exclusive_write_succeeds(uint32_t address, uint64_t value)
{
    first->aw = request(first, address, 3, EXCLUSIVE);
    first->w = beat(value, 0xff);
    return answer(&first->b).resp == ATOMRT_AXI_EXOKAY;
}

static uint64_t read_exclusively(struct axi_link *port)
{
    port->ar = request(port, WORD, 3, EXCLUSIVE);
    return answer(&port->r).data;
}

static bool reservation_outlives_a_write_to(unsigned byte)
{
    uint64_t old = read_exclusively(first);
    second->aw = request(second, WORD + byte, 0, PLAIN);
    second->w = beat(~old, (uint8_t)(1U << byte));
    answer(&second->b);
    return exclusive_write_succeeds(WORD, old);
}

static void a_monitor_watches_only_the_first_byte(void)
{
    REQUIRE(!reservation_outlives_a_write_to(0));
    REQUIRE(reservation_outlives_a_write_to(4));
}

static void address_zero_is_always_reserved(void)
{
    REQUIRE(!exclusive_write_succeeds(8, 1));
    REQUIRE(exclusive_write_succeeds(0, 1));
}

/* One manager writes 10, with its data late, while the other adds 1. Right are 11 and 10. */
static unsigned sum_beside_a_slow_write(void)
{
    first->aw = request(first, WORD, 3, PLAIN);
    wait_a_while();
    second->aw = request(second, WORD, 3, PLAIN);
    second->aw.atop = ADD;
    second->w = beat(1, 0xff);
    wait_a_while();
    first->w = beat(10, 0xff);
    answer(&first->b);
    answer(&second->b);
    answer(&second->r);
    return simulation.memory[WORD - MEMORY_ADDRESS];
}

static void an_atomic_loses_a_write_that_its_read_passes(void)
{
    REQUIRE(sum_beside_a_slow_write() == 11);
    simulation.memory[WORD - MEMORY_ADDRESS] = 0;
    simulation.reads_pass_writes = true;
    REQUIRE(sum_beside_a_slow_write() == 1);
}

RUN_CASES(TEST(a_monitor_watches_only_the_first_byte), TEST(address_zero_is_always_reserved),
          TEST(an_atomic_loses_a_write_that_its_read_passes))
