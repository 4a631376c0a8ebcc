/* Arbitrary bytes as packets, signals and register writes, on both sides of each bus. */
#include "atomrt/models.h"

#include <stdlib.h>
#include <string.h>

#define REQUIRE(condition) ((condition) ? (void)0 : abort())

static const uint8_t *input;
static size_t remaining;
static _Alignas(16) unsigned char memory[2][64];

static size_t take(void *to, size_t size)
{
    size_t available = size < remaining ? size : remaining;
    memset(to, 0, size);
    memcpy(to, input, available);
    input += available;
    remaining -= available;
    return available;
}

static uint8_t take_byte(void)
{
    uint8_t byte;
    take(&byte, 1);
    return byte;
}

static uint64_t tick(void *context)
{
    static uint64_t ticks;
    (void)context;
    return ticks++;
}

static void stay_awake(void *context)
{
    (void)context;
}

static const struct atomrt_bus_limits limits = {
    .timeout = 4, .now = tick, .idle = stay_awake, .retries = 2};

static void use(struct atomrt_bus *bus)
{
    unsigned char value[16] = {0};
    for (int i = 0; i < 4; i++)
        atomrt_bus_fetch(bus, take_byte() % 11, take_byte(), take_byte() % 17, value, value);
}

/* Whatever decodes must encode to something that decodes the same. */
static void decode_packets(void)
{
    struct atomrt_pcie_request requests[2];
    struct atomrt_pcie_completion completions[2];
    unsigned char tlp[ATOMRT_PCIE_LONGEST_TLP];
    if (!atomrt_pcie_decode_request(input, remaining, &requests[0]) &&
        requests[0].header.address_type < 3) {
        REQUIRE(!atomrt_pcie_decode_request(tlp, atomrt_pcie_encode_request(&requests[0], tlp),
                                            &requests[1]));
        REQUIRE(requests[0].address == requests[1].address &&
                memcmp(requests[0].operand, requests[1].operand, 16) == 0);
    }
    if (!atomrt_pcie_decode_completion(input, remaining, &completions[0]) &&
        completions[0].status == ATOMRT_PCIE_SUCCESS && completions[0].header.address_type < 3) {
        REQUIRE(!atomrt_pcie_decode_completion(
            tlp, atomrt_pcie_encode_completion(&completions[0], tlp), &completions[1]));
        REQUIRE(completions[0].header.tag == completions[1].header.tag &&
                memcmp(completions[0].old, completions[1].old, 16) == 0);
    }
    struct atomrt_pcie_model model = {.memory = {memory, sizeof memory, 0}, .completer_bits = ~0U};
    atomrt_pcie_model_send(&model, input, remaining);
    atomrt_pcie_model_receive(&model, tlp);
}

static bool swallow_packet(void *context, const unsigned char *tlp, size_t length)
{
    (void)context, (void)tlp;
    return length != 0;
}

static size_t invent_packet(void *context, unsigned char *tlp)
{
    (void)context;
    return take(tlp, take_byte() % (ATOMRT_PCIE_LONGEST_TLP + 1));
}

static void answer_a_requester(void)
{
    struct atomrt_pcie pcie;
    REQUIRE(!atomrt_pcie_init(&pcie, &(struct atomrt_pcie_config){.send = swallow_packet,
                                                                  .receive = invent_packet,
                                                                  .completer_bits = ~0U,
                                                                  .tag_count = 2,
                                                                  .limits = limits}));
    use(&pcie.bus);
}

static bool invent_b(void *context, struct atomrt_axi_b *b)
{
    (void)context;
    *b = (struct atomrt_axi_b){take_byte(), take_byte()};
    return take_byte() & 1;
}

static bool invent_r(void *context, struct atomrt_axi_r *r)
{
    (void)context;
    *r = (struct atomrt_axi_r){.id = take_byte(), .resp = take_byte(), .last = take_byte() & 1};
    return take_byte() & 1;
}

static void drive_axi(bool answers_a_manager)
{
    struct atomrt_axi_model model = {
        .memory = {memory, sizeof memory, 0}, .bus_bytes = 1U << take_byte() % 8, .id_bits = 2};
    struct atomrt_axi_subordinate declared = {atomrt_axi_model_ar, .swap_sizes = take_byte() & 15,
                                              .exclusive_sizes = take_byte(),
                                              .plain_size = take_byte()};
    bool is_declared = atomrt_axi_model_declare(&model, &declared) == ATOMRT_BUS_OK;
    if (answers_a_manager) {
        struct atomrt_axi axi;
        struct atomrt_axi_config config = atomrt_axi_model_config(&model);
        config.b = invent_b;
        config.r = invent_r;
        config.limits = limits;
        REQUIRE(!atomrt_axi_init(&axi, &config));
        REQUIRE(is_declared == (atomrt_axi_declare(&axi, &declared) == ATOMRT_BUS_OK));
        use(&axi.bus);
    }
    while (remaining) {
        uint8_t choice = take_byte();
        struct atomrt_axi_aw aw = {take_byte(),     choice >> 5, take_byte(),
                                   take_byte(),     take_byte(), take_byte(),
                                   take_byte() & 3, 0,           false};
        struct atomrt_axi_w w = {.last = choice & 4};
        struct atomrt_axi_r r;
        take(w.strb, 2);
        if ((choice & 3) == 0)
            atomrt_axi_model_ar(&model, &(struct atomrt_axi_ar){aw.addr, aw.id, aw.len, aw.size,
                                                                aw.burst, aw.lock, false});
        if (choice & 1)
            atomrt_axi_model_aw(&model, &aw);
        if (choice & 2)
            atomrt_axi_model_w(&model, &w);
        if (choice & 8)
            atomrt_axi_model_b(&model, &(struct atomrt_axi_b){0});
        if (choice & 16)
            atomrt_axi_model_r(&model, &r);
    }
}

static void drive_the_noc(void)
{
    const struct atomrt_model_memory tiles[] = {{memory[0], 64, 0},
                                                {memory[1], 64, ATOMRT_NOC_ADDRESS(1, 0, 0)}};
    struct atomrt_noc_model model = {.chip = 1 + take_byte() % 2, .tiles = tiles, .tile_count = 2};
    while (remaining) {
        uint32_t value;
        uint8_t choice = take_byte();
        uint32_t address =
            (choice & 0x80 ? take_byte() : 0xffb20000 + (choice & 0x40 ? 16U * take_byte() : 0)) +
            4U * (choice & 31);
        take(&value, sizeof value);
        atomrt_noc_model_write(&model, address, value);
        atomrt_noc_model_read(&model, address);
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    input = data;
    remaining = size;
    uint8_t choice = take_byte() % 5;
    if (choice == 0)
        decode_packets();
    else if (choice == 1)
        answer_a_requester();
    else if (choice == 2)
        drive_the_noc();
    else
        drive_axi(choice == 3);
    return 0;
}
