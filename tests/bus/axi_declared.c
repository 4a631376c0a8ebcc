/* AXI with a declared subordinate: refusals, plain accesses and exclusives. */
#include "rig.h"

static unsigned char *memory;
static struct atomrt_axi_model model;
static struct atomrt_axi axi;

static struct atomrt_axi_ar last_ar;
static struct atomrt_axi_aw last_aw;
static struct atomrt_axi_w last_w;
static unsigned reads, writes;
static bool takes_writes = true;
static void (*after_each_beat)(struct atomrt_axi_r *r);

static bool watch_ar(void *context, const struct atomrt_axi_ar *ar)
{
    last_ar = *ar;
    return atomrt_axi_model_ar(context, ar) && ++reads;
}

static bool watch_aw(void *context, const struct atomrt_axi_aw *aw)
{
    last_aw = *aw;
    return takes_writes && atomrt_axi_model_aw(context, aw) && ++writes;
}

static bool watch_w(void *context, const struct atomrt_axi_w *w)
{
    last_w = *w;
    return atomrt_axi_model_w(context, w);
}

static bool watch_r(void *context, struct atomrt_axi_r *r)
{
    bool has_beat = atomrt_axi_model_r(context, r);
    if (has_beat && after_each_beat)
        after_each_beat(r);
    return has_beat;
}

/* There is one ID, so one that is never given back shows at once. */
static void connect(struct atomrt_axi_subordinate subordinate)
{
    memory = guarded_pages(PAGE);
    model = (struct atomrt_axi_model){
        .memory = {memory, PAGE, 0}, .bus_bytes = 4, .id_bits = 3, .shuffle = 1};
    struct atomrt_axi_config config = atomrt_axi_model_config(&model);
    config.aw = watch_aw;
    config.w = watch_w;
    config.r = watch_r;
    config.first_id = 7;
    config.limits = IMPATIENT;
    config.limits.retries = 5;
    subordinate.ar = watch_ar;
    reads = writes = 0;
    REQUIRE(!atomrt_axi_init(&axi, &config) && !atomrt_axi_declare(&axi, &subordinate));
    REQUIRE(!atomrt_axi_model_declare(&model, &subordinate));
}

#define CONNECT(...) connect((struct atomrt_axi_subordinate){__VA_ARGS__})

static enum atomrt_bus_status perform(enum atomrt_bus_operation operation, uint64_t address,
                                      size_t size)
{
    unsigned char value[16] = {0};
    bool matched;
    switch (operation) {
    case ATOMRT_BUS_LOAD: return atomrt_bus_load(&axi.bus, address, size, value);
    case ATOMRT_BUS_STORE: return atomrt_bus_store(&axi.bus, address, size, value);
    case ATOMRT_BUS_CAS:
        return atomrt_bus_compare_exchange(&axi.bus, address, size, value, value, &matched);
    default: return atomrt_bus_fetch(&axi.bus, operation, address, size, value, value);
    }
}

/* The model notices anything that it was not declared to have. */
static void only_what_was_declared_is_sent(void)
{
    uint32_t seed = 1;
    for (int round = 0; round < 40; round++) {
        uint32_t bits = next_random(&seed);
        bits &= next_random(&seed);
        CONNECT(.load_sizes = bits & 15, .swap_sizes = bits >> 4 & 15,
                .compare_sizes = round % 2 ? bits >> 8 & 31 : 0,
                .exclusive_sizes = round % 3 ? 0 : bits >> 13 & 31,
                .plain_size = 1 << round % 7 >> 1, .operations = (uint16_t)next_random(&seed) | 1);
        for (enum atomrt_bus_operation operation = 0; operation <= ATOMRT_BUS_CAS; operation++)
            for (size_t size = 1; size <= 16; size += size < 4 ? 1 : size) {
                uint64_t address = 16 + next_random(&seed) % 2 * 2;
                bool is_supported = atomrt_bus_supports(&axi.bus, operation, address, size);
                reads = writes = 0;
                REQUIRE(perform(operation, address, size) ==
                        (is_supported ? ATOMRT_BUS_OK : ATOMRT_BUS_REFUSED));
                REQUIRE((reads + writes != 0) == is_supported &&
                        model.broken_rule == ATOMRT_AXI_LEGAL);
            }
    }
    struct atomrt_axi_request compare = {ATOMRT_AXI_COMPARE, 4, 0, {0}, {0}};
    CONNECT(.swap_sizes = 4);
    REQUIRE(atomrt_axi_execute(&axi, &compare, NULL) == ATOMRT_BUS_REFUSED && writes == 0);
    REQUIRE(!atomrt_axi_declare(&axi, &(struct atomrt_axi_subordinate){.compare_sizes = 4}));
    REQUIRE(atomrt_axi_execute(&axi, &compare, NULL) == ATOMRT_BUS_ABORTED);
    REQUIRE(model.broken_rule == ATOMRT_AXI_RULE_UNDECLARED);
}

static void atomics_need_no_compare_and_swap(void)
{
    CONNECT(.load_sizes = 4, .swap_sizes = 4, .operations = ATOMRT_AXI_EVERY_OPERATION);
    for (enum atomrt_bus_operation operation = 0; operation <= ATOMRT_BUS_CAS; operation++) {
        bool needs_cas = operation == ATOMRT_BUS_NAND || operation == ATOMRT_BUS_CAS;
        REQUIRE(atomrt_bus_supports(&axi.bus, operation, 0, 4) == !needs_cas);
        REQUIRE(!atomrt_bus_supports(&axi.bus, operation, 0, 8));
    }
    REQUIRE(atomrt_bus_mechanism_for(&axi.bus, 0, 4) == ATOMRT_NATIVE);
    REQUIRE(atomrt_bus_mechanism_for(&axi.bus, 0, 2) == ATOMRT_REFUSED);
}

static void a_bad_declaration_changes_nothing(void)
{
    static const struct atomrt_axi_subordinate bad[] = {
        {.exclusive_sizes = 4},       {.plain_size = 4},
        {watch_ar, .plain_size = 12}, {watch_ar, .exclusive_sizes = 32},
        {.swap_sizes = 16},           {.load_sizes = 4},
        {.reserved = {[3] = 1}}};
    REQUIRE(atomrt_axi_declare(&axi, &(struct atomrt_axi_subordinate){0}) == ATOMRT_BUS_INVALID);
    CONNECT(.swap_sizes = 2);
    for (size_t i = 0; i < COUNT(bad); i++)
        REQUIRE(atomrt_axi_declare(&axi, &bad[i]) == ATOMRT_BUS_INVALID);
    REQUIRE(perform(ATOMRT_BUS_SWAP, 0, 2) == ATOMRT_BUS_OK);
}

static void plain_accesses_serve_loads_and_stores(void)
{
    uint32_t value = 0;
    CONNECT(.plain_size = 4, .exclusive_sizes = 4);
    unsigned char *window = map_window(&axi.bus, PAGE, 0);
    lib_store_4(window + 4, 0x01010101, SEQ_CST);
    REQUIRE(reads == 0 && writes == 1 && !last_aw.atop && !last_aw.lock && last_w.strb[0] == 15);

    protect(memory, PAGE, READ_ONLY);
    REQUIRE(lib_load_4(window + 4, SEQ_CST) == 0x01010101 && !last_ar.lock);
    lib_load(3, window + 5, &value, SEQ_CST);
    REQUIRE(memcmp(&value, "\1\1\1", 4) == 0);
    for (int i = 0; i < 2; i++)
        REQUIRE(!lib_cas_4(window + 4, &(uint32_t){0}, 1, SEQ_CST, SEQ_CST));
    REQUIRE(reads == 4 && writes == 1);
}

static void the_two_halves_of_an_exclusive_match(void)
{
    CONNECT(.exclusive_sizes = 8);
    REQUIRE(perform(ATOMRT_BUS_NAND, 24, 8) == ATOMRT_BUS_OK && reads == 1 && writes == 1);
    REQUIRE(last_ar.lock == 1 && last_ar.id == 7 && last_ar.addr == 24 && last_ar.size == 2 &&
            last_ar.len == 1 && last_ar.burst == ATOMRT_AXI_INCR);
    REQUIRE(last_aw.lock == 1 && last_aw.id == 7 && last_aw.addr == 24 && last_aw.size == 2 &&
            last_aw.len == 1 && last_aw.burst == ATOMRT_AXI_INCR && last_aw.atop == 0);
    REQUIRE(last_w.strb[0] == 15 && memory[24] == 0xff && memory[31] == 0xff);

    /* A widened write leaves its neighbours' strobes low. */
    REQUIRE(perform(ATOMRT_BUS_STORE, 29, 2) == ATOMRT_BUS_OK && last_w.strb[0] == 6);
    REQUIRE(memcmp(memory + 28, "\xff\0\0\xff", 4) == 0);
}

static void answer_okay(struct atomrt_axi_r *r)
{
    r->resp = ATOMRT_AXI_OKAY;
}

/* Such memory would carry out the write, and answer as if it had not. */
static void memory_without_a_monitor_is_not_written(void)
{
    CONNECT(.exclusive_sizes = 4);
    after_each_beat = answer_okay;
    for (int i = 0; i < 2; i++)
        REQUIRE(perform(ATOMRT_BUS_NAND, 0, 4) == ATOMRT_BUS_UNSUPPORTED && writes == 0);
}

static unsigned losses_left;

static void end_the_reservation(struct atomrt_axi_r *r)
{
    (void)r;
    memory[3] += losses_left != 0;
    losses_left -= losses_left != 0;
}

static void retries_are_bounded(void)
{
    CONNECT(.exclusive_sizes = 4, .plain_size = 4);
    after_each_beat = end_the_reservation;
    losses_left = 5;
    REQUIRE(perform(ATOMRT_BUS_NAND, 0, 4) == ATOMRT_BUS_OK && writes == 6 && memory[0] == 0xff);
    losses_left = 1000;
    REQUIRE(perform(ATOMRT_BUS_SWAP, 0, 4) == ATOMRT_BUS_CONTENDED && writes == 12);
    /* The loop around a widened write has no retries of its own. */
    reads = 0;
    REQUIRE(perform(ATOMRT_BUS_SWAP, 0, 3) == ATOMRT_BUS_CONTENDED && reads == 12);
    REQUIRE(memory[0] == 0xff);
}

/* Another manager's exclusive read takes the monitor, and leaves the value alone. */
static void take_the_monitor(struct atomrt_axi_r *r)
{
    struct atomrt_axi_ar elsewhere = last_ar;
    elsewhere.addr += 64;
    after_each_beat = NULL;
    while (!atomrt_axi_model_ar(&model, &elsewhere))
        continue;
    for (struct atomrt_axi_r ignored = *r; !atomrt_axi_model_r(&model, &ignored);)
        continue;
}

static void a_lost_reservation_does_not_fail_a_strong_cas(void)
{
    CONNECT(.exclusive_sizes = 4, .plain_size = 4);
    after_each_beat = take_the_monitor;
    REQUIRE(lib_cas_4(map_window(&axi.bus, PAGE, 0), &(uint32_t){0}, 0x07070707, SEQ_CST, SEQ_CST));
    REQUIRE(writes == 2 && memory[0] == 7);
}

/* The object goes from zeros to ones between the two beats of a read. */
static void tear_the_read(struct atomrt_axi_r *r)
{
    if (!r->last)
        return;
    after_each_beat = NULL;
    memset(memory, 1, 8);
    memset(r->data, 1, 4);
}

static void a_torn_read_is_not_believed(void)
{
    unsigned char value[8];
    bool matched;
    CONNECT(.exclusive_sizes = 8, .plain_size = 4);
    after_each_beat = tear_the_read;
    REQUIRE(!atomrt_bus_load(&axi.bus, 0, 8, value) && is_whole(value, 8));
    memset(memory, 0, 8);
    memset(value, 9, 8);
    after_each_beat = tear_the_read;
    REQUIRE(!atomrt_bus_compare_exchange(&axi.bus, 0, 8, value, "........", &matched));
    REQUIRE(!matched && is_whole(value, 8) && memory[0] == 1);
}

static void errors_and_time_outs_give_the_id_back(void)
{
    CONNECT(.exclusive_sizes = 4, .plain_size = 4);
    REQUIRE(perform(ATOMRT_BUS_ADD, PAGE, 4) == ATOMRT_BUS_UNSUPPORTED && writes == 0);
    model.b_error = ATOMRT_AXI_SLVERR;
    REQUIRE(perform(ATOMRT_BUS_ADD, 0, 4) == ATOMRT_BUS_ABORTED && writes == 1);
    model.b_error = 0;
    takes_writes = false;
    REQUIRE(perform(ATOMRT_BUS_ADD, 0, 4) == ATOMRT_BUS_TIMEOUT);
    takes_writes = true;
    REQUIRE(perform(ATOMRT_BUS_ADD, 0, 4) == ATOMRT_BUS_OK &&
            model.broken_rule == ATOMRT_AXI_LEGAL);
}

RUN_CASES(TEST(only_what_was_declared_is_sent), TEST(atomics_need_no_compare_and_swap),
          TEST(a_bad_declaration_changes_nothing), TEST(plain_accesses_serve_loads_and_stores),
          TEST(the_two_halves_of_an_exclusive_match), TEST(memory_without_a_monitor_is_not_written),
          TEST(retries_are_bounded), TEST(a_lost_reservation_does_not_fail_a_strong_cas),
          TEST(a_torn_read_is_not_believed), TEST(errors_and_time_outs_give_the_id_back))
