/* AXI5: known answers, every operation, the checker, and awkward subordinates. */
#include "conformance/calls.h"
#include "rig.h"

enum { INCR = ATOMRT_AXI_INCR, WRAP = ATOMRT_AXI_WRAP };

/* On a 64-bit bus. */
static const struct vector {
    struct atomrt_axi_request request;
    uint8_t size, len, burst, strobes, r_beats;
    uint64_t data[4];
} vectors[] = {{{0x20, 4, 0x1004, {5}, {0}}, 2, 0, INCR, 0xf0, 1, {0x500000000}},
               {{0x13, 1, 0x1003, {0x80}, {0}}, 0, 0, INCR, 0x08, 0, {0x80000000}},
               {{0x30, 8, 0x1008, {1}, {0}}, 3, 0, INCR, 0xff, 1, {1}},
               {{0x31, 4, 0x1000, {0x14}, {0x0a}}, 3, 0, INCR, 0xff, 1, {0x140000000a}},
               {{0x31, 4, 0x1004, {0x14}, {0x0a}}, 3, 0, WRAP, 0xff, 1, {0xa00000014}},
               {{0x31, 1, 0x1001, {0x14}, {0x0a}}, 1, 0, WRAP, 0x03, 1, {0x0a14}},
               {{0x31, 8, 0x1008, {0x14}, {0x0a}}, 3, 1, WRAP, 0xff, 1, {0x14, 0x0a}},
               {{0x31, 16, 0x1000, {0x14}, {0x0a}}, 3, 3, INCR, 0xff, 2, {0x0a, 0, 0x14, 0}}};

static struct atomrt_axi_aw aw;
static struct atomrt_axi_w beats[4];

static void encode(const struct vector *vector)
{
    REQUIRE(atomrt_axi_encode_aw(&vector->request, 8, &aw));
    for (unsigned beat = 0; beat <= aw.len; beat++)
        atomrt_axi_encode_w(&vector->request, 8, beat, &beats[beat]);
}

static void the_vectors_hold(void)
{
    for (const struct vector *vector = vectors; vector < vectors + COUNT(vectors); vector++) {
        encode(vector);
        REQUIRE(aw.atop == vector->request.atop && aw.addr == vector->request.address &&
                aw.size == vector->size);
        REQUIRE(aw.len == vector->len && aw.burst == vector->burst &&
                atomrt_axi_r_beats(&aw) == vector->r_beats);
        for (unsigned beat = 0; beat <= aw.len; beat++) {
            REQUIRE(beats[beat].strb[0] == vector->strobes && beats[beat].last == (beat == aw.len));
            for (unsigned lane = 0; lane < 8; lane++)
                REQUIRE(beats[beat].data[lane] == (uint8_t)(vector->data[beat] >> 8 * lane));
        }
    }
}

static void the_checker_names_each_rule(void)
{
#define BREAKS(rule, change) \
    do { \
        struct atomrt_axi_interface interface = {8, 4, (uint32_t[]){3}, 1}; \
        size_t count = 2; \
        encode(&vectors[6]); \
        change; \
        REQUIRE(atomrt_axi_check(&interface, &aw, beats, count, NULL) == ATOMRT_AXI_##rule); \
    } while (0)
    BREAKS(LEGAL, aw.id = 15);
    BREAKS(RULE_BUS_WIDTH, interface.bus_bytes = 12);
    BREAKS(RULE_ATOP, aw.atop = 0x32);
    BREAKS(RULE_ATOP, aw.atop = 0x0f);
    BREAKS(RULE_BEAT_SIZE, aw.size = 2);
    BREAKS(RULE_BEAT_SIZE, aw.size = 4);
    BREAKS(RULE_VALUE_SIZE, aw.len = 2);
    BREAKS(RULE_VALUE_SIZE, aw.atop = ATOMRT_AXI_SWAP);
    BREAKS(RULE_ALIGNMENT, aw.addr += 4);
    BREAKS(RULE_BURST, aw.burst = INCR);
    BREAKS(RULE_BURST, aw.burst = 0);
    BREAKS(RULE_LOCK, aw.lock = 1);
    BREAKS(RULE_SNOOP, aw.snoop = 1);
    BREAKS(RULE_ID_WIDTH, aw.id = 16);
    BREAKS(RULE_ID_IN_USE, aw.id = 3);
    BREAKS(RULE_LAST, count = 1);
    BREAKS(RULE_LAST, beats[0].last = true);
    BREAKS(RULE_STROBES, beats[1].strb[0] = 0x7f);
    REQUIRE(strstr(atomrt_axi_rule_text(ATOMRT_AXI_RULE_STROBES), "WSTRB"));
}

static _Alignas(16) unsigned char memory[256];
static struct atomrt_axi_model model;
static struct atomrt_axi axi;

static struct atomrt_axi_config fresh_config(unsigned bus_bytes)
{
    model = (struct atomrt_axi_model){
        .memory = {memory, sizeof memory, 0}, .bus_bytes = bus_bytes, .shuffle = 1};
    struct atomrt_axi_config config = atomrt_axi_model_config(&model);
    config.limits = IMPATIENT;
    return config;
}

static void connect(struct atomrt_axi_config config)
{
    REQUIRE(atomrt_axi_init(&axi, &config) == ATOMRT_BUS_OK);
}

static void byte_order_decides_the_carry(void)
{
    connect(fresh_config(8));
    for (uint8_t atop = 0x20; atop <= 0x28; atop += 8) {
        memory[0] = 0;
        memory[1] = 0xff;
        REQUIRE(atomrt_axi_execute(&axi, &(struct atomrt_axi_request){atop, 2, 0, {0, 1}, {0}},
                                   NULL) == ATOMRT_BUS_OK);
        REQUIRE(memory[0] == (atop == 0x28) && memory[1] == 0);
    }
}

static uint64_t number_in(const unsigned char *bytes, size_t size, bool big_endian)
{
    uint64_t number = 0;
    for (size_t i = 0; i < size; i++)
        number |= (uint64_t)bytes[i] << 8 * (big_endian ? size - 1 - i : i);
    return number;
}

static void check_operation(uint8_t atop, unsigned size, uint32_t *seed)
{
    static const enum effect effects[] = {EFFECT_add, EFFECT_and, EFFECT_xor,  EFFECT_or,
                                          EFFECT_max, EFFECT_min, EFFECT_umax, EFFECT_umin};
    struct atomrt_axi_request request = {
        atop, size, next_random(seed) % sizeof memory / size * size, {0}, {0}};
    unsigned char *object = memory + request.address;
    unsigned char before[8];
    unsigned char old[8] = {0};
    for (size_t i = 0; i < size; i++) {
        before[i] = object[i] = (unsigned char)next_random(seed) | 1;
        request.operand[i] = (unsigned char)next_random(seed);
    }
    REQUIRE(atomrt_axi_execute(&axi, &request, old) == ATOMRT_BUS_OK);
    bool big_endian = atop & 8;
    uint64_t operand = number_in(request.operand, size, big_endian);
    widest wanted =
        predict(effects[atop & 7], size, number_in(before, size, big_endian),
                &(struct arguments){.operand = (atop & 7) == ATOMRT_AXI_CLR ? ~operand : operand});
    REQUIRE(number_in(object, size, big_endian) == (wanted & UINT64_MAX >> (64 - 8 * size)));
    REQUIRE(atop < ATOMRT_AXI_LOAD ? old[0] == 0 : memcmp(old, before, size) == 0);
}

static void every_operation_in_both_byte_orders_on_every_width(void)
{
    uint32_t seed = 1;
    for (unsigned width = 1; width <= ATOMRT_AXI_WIDEST_BUS; width *= 2) {
        connect(fresh_config(width));
        for (unsigned round = 0; round < 32; round++)
            for (unsigned atop = ATOMRT_AXI_STORE; atop < ATOMRT_AXI_SWAP; atop++)
                check_operation((uint8_t)atop, 1U << round % 4, &seed);
    }
}

static void errors_on_either_channel_are_reported(void)
{
    unsigned char value[16];
    connect(fresh_config(2));
    REQUIRE(atomrt_bus_load(&axi.bus, 0x1000, 16, value) == ATOMRT_BUS_UNSUPPORTED);
    model.b_error = ATOMRT_AXI_SLVERR;
    REQUIRE(atomrt_bus_load(&axi.bus, 0, 16, value) == ATOMRT_BUS_ABORTED);
    model.b_error = 0;
    model.r_error = ATOMRT_AXI_DECERR;
    REQUIRE(atomrt_bus_load(&axi.bus, 0, 16, value) == ATOMRT_BUS_UNSUPPORTED);
    /* There is one ID, so every beat of the failures must have been drained. */
    model.r_error = 0;
    REQUIRE(atomrt_bus_load(&axi.bus, 0, 16, value) == ATOMRT_BUS_OK &&
            model.broken_rule == ATOMRT_AXI_LEGAL);

    struct atomrt_axi_config config = fresh_config(2);
    config.atomic_transactions = false;
    connect(config);
    REQUIRE(atomrt_bus_load(&axi.bus, 0, 4, value) == ATOMRT_BUS_REFUSED);
    config.id_count = 2;
    REQUIRE(atomrt_axi_init(&axi, &config) == ATOMRT_BUS_INVALID);
}

static bool give_exokay(void *context, struct atomrt_axi_r *r)
{
    bool has_beat = atomrt_axi_model_r(context, r);
    r->resp = ATOMRT_AXI_EXOKAY;
    return has_beat;
}

static void an_atomic_may_be_answered_with_exokay(void)
{
    unsigned char value = 2;
    struct atomrt_axi_config config = fresh_config(8);
    config.r = give_exokay;
    connect(config);
    memory[0] = 40;
    REQUIRE(atomrt_bus_fetch(&axi.bus, ATOMRT_BUS_ADD, 0, 1, &value, &value) == ATOMRT_BUS_OK);
    REQUIRE(value == 40 && memory[0] == 42);
}

static unsigned beats_allowed;

static bool take_some_beats(void *context, const struct atomrt_axi_w *w)
{
    return beats_allowed && atomrt_axi_model_w(context, w) && beats_allowed--;
}

static void a_burst_that_timed_out_is_finished_later(void)
{
    uint64_t value = 0x1122334455667788;
    struct atomrt_axi_config config = fresh_config(1);
    config.w = take_some_beats;
    connect(config);
    beats_allowed = 3;
    REQUIRE(atomrt_bus_store(&axi.bus, 0, 8, &value) == ATOMRT_BUS_TIMEOUT);
    beats_allowed = 100;
    REQUIRE(atomrt_bus_load(&axi.bus, 0, 8, &value) == ATOMRT_BUS_OK &&
            value == 0x1122334455667788);
    REQUIRE(model.broken_rule == ATOMRT_AXI_LEGAL);
}

/* A subordinate that allows one handshake at a time, in the order that a string gives. */
static const char *script;
static struct atomrt_axi_r scripted_r;

static bool is_turn_of(char channel)
{
    return *script == channel && script++;
}

static bool scripted_take_aw(void *context, const struct atomrt_axi_aw *signals)
{
    (void)context, (void)signals;
    return is_turn_of('a');
}

static bool scripted_take_w(void *context, const struct atomrt_axi_w *signals)
{
    (void)context, (void)signals;
    return is_turn_of('w');
}

static bool scripted_give_b(void *context, struct atomrt_axi_b *b)
{
    (void)context;
    *b = (struct atomrt_axi_b){0};
    return is_turn_of('b');
}

static bool scripted_give_r(void *context, struct atomrt_axi_r *r)
{
    (void)context;
    *r = scripted_r;
    return is_turn_of('r');
}

static enum atomrt_bus_status swap_with_script(const char *order, bool last, bool has_idunq)
{
    unsigned char value = 1;
    script = order;
    scripted_r = (struct atomrt_axi_r){.data = {42}, .last = last};
    connect((struct atomrt_axi_config){
        scripted_take_aw, scripted_take_w, scripted_give_b, scripted_give_r,
        .atomic_transactions = true, .has_idunq = has_idunq, .bus_bytes = 8, .limits = IMPATIENT});
    enum atomrt_bus_status status =
        atomrt_bus_fetch(&axi.bus, ATOMRT_BUS_SWAP, 0, 1, &value, &value);
    REQUIRE(value == (status == ATOMRT_BUS_OK ? 42 : 1));
    return status;
}

static void handshakes_may_come_in_any_legal_order(void)
{
    static const char *const orders[] = {"awbr", "awrb", "wabr", "warb", "arwb"};
    for (size_t i = 0; i < COUNT(orders); i++)
        REQUIRE(swap_with_script(orders[i], true, false) == ATOMRT_BUS_OK);
    REQUIRE(swap_with_script("awr", true, false) == ATOMRT_BUS_TIMEOUT);
    REQUIRE(swap_with_script("abrw", true, false) == ATOMRT_BUS_PROTOCOL);
    REQUIRE(swap_with_script("awrrb", true, false) == ATOMRT_BUS_PROTOCOL);
    REQUIRE(swap_with_script("awbr", false, false) == ATOMRT_BUS_PROTOCOL);
    REQUIRE(swap_with_script("awbr", true, true) == ATOMRT_BUS_PROTOCOL);
}

RUN_CASES(TEST(the_vectors_hold), TEST(the_checker_names_each_rule),
          TEST(byte_order_decides_the_carry),
          TEST(every_operation_in_both_byte_orders_on_every_width),
          TEST(errors_on_either_channel_are_reported), TEST(an_atomic_may_be_answered_with_exokay),
          TEST(a_burst_that_timed_out_is_finished_later),
          TEST(handshakes_may_come_in_any_legal_order))
