/* PCIe: known answers, and each way in which a request can fail. */
#include "rig.h"

#include "atomrt/pcie_path.h"

#define HEADER(number) \
    { \
        .requester_id = 0x100, .tag = (number) \
    }
#define LOW_BYTES \
    { \
        0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15 \
    }

static const struct vector {
    struct atomrt_pcie_request request;
    const char *bytes;
    const char *memory; /* before, for a vector with a completion */
    const char *completion;
} vectors[] = {{{HEADER(1), ATOMRT_PCIE_FETCH_ADD, 4, 0x1000, {5}, {0}},
                "4c000001 01000100 00001000 05000000",
                "0a000000",
                "4a000001 00080004 01000100 0a000000"},
               {{HEADER(2), ATOMRT_PCIE_FETCH_ADD, 8, 0x123456788, {8, 7, 6, 5, 4, 3, 2, 1}, {0}},
                "6c000002 01000200 00000001 23456788 08070605 04030201",
                "88776655 44332211",
                "4a000002 00080008 01000200 88776655 44332211"},
               {{HEADER(3), ATOMRT_PCIE_SWAP, 4, 0x80000004, {0xef, 0xbe, 0xad, 0xde}, {0}},
                "4d000001 01000300 80000004 efbeadde",
                NULL,
                NULL},
               {{HEADER(4), ATOMRT_PCIE_SWAP, 8, 0x100000008, {1}, {0}},
                "6d000002 01000400 00000001 00000008 01000000 00000000",
                NULL,
                NULL},
               {{HEADER(5), ATOMRT_PCIE_CAS, 4, 0xffc, {20}, {10}},
                "4e000002 01000500 00000ffc 0a000000 14000000",
                "0f000000",
                "4a000001 00080004 01000500 0f000000"},
               {{HEADER(6),
                 ATOMRT_PCIE_CAS,
                 8,
                 0x2008,
                 {0x44, 0x44, 0x44, 0x44, 0x33, 0x33, 0x33, 0x33},
                 {0x22, 0x22, 0x22, 0x22, 0x11, 0x11, 0x11, 0x11}},
                "4e000004 01000600 00002008 22222222 11111111 44444444 33333333",
                NULL,
                NULL},
               {{HEADER(7),
                 ATOMRT_PCIE_CAS,
                 16,
                 0x200000010,
                 {16, 17, 18, 19, 20, 21, 22, 23, 24, 25, 26, 27, 28, 29, 30, 31},
                 LOW_BYTES},
                "6e000008 01000700 00000002 00000010 00010203 04050607 08090a0b 0c0d0e0f 10111213 "
                "14151617 18191a1b 1c1d1e1f",
                "00010203 04050607 08090a0b 0c0d0e0f",
                "4a000004 00080010 01000700 00010203 04050607 08090a0b 0c0d0e0f"},
               {{{.requester_id = 0x100,
                  .tag = 0x2a5,
                  .traffic_class = 3,
                  .relaxed_ordering = true,
                  .id_ordering = true},
                 ATOMRT_PCIE_FETCH_ADD,
                 4,
                 0x1000,
                 {1},
                 {0}},
                "4cb42001 0100a500 00001000 01000000",
                NULL,
                NULL}};

enum { EVERY_SIZE = ATOMRT_PCIE_ALL_SIZES };

static _Alignas(16) unsigned char memory[16];
static struct atomrt_pcie_model model;

static void reset_model(uint64_t address, uint32_t completer_bits)
{
    model = (struct atomrt_pcie_model){.memory = {memory, sizeof memory, address & ~15ULL},
                                       .completer_bits = completer_bits,
                                       .completer_id = 8};
}

static bool is_hex_of(const unsigned char *tlp, size_t length, const char *text)
{
    unsigned char wanted[ATOMRT_PCIE_LONGEST_TLP];
    return from_hex(text, wanted) == length && memcmp(tlp, wanted, length) == 0;
}

static bool model_answers(const char *request, const char *completion, uint32_t logged)
{
    unsigned char tlp[ATOMRT_PCIE_LONGEST_TLP];
    model.error_status = 0;
    REQUIRE(atomrt_pcie_model_send(&model, tlp, from_hex(request, tlp)));
    return is_hex_of(tlp, atomrt_pcie_model_receive(&model, tlp), completion) &&
           model.error_status == logged;
}

static void the_vectors_hold(void)
{
    unsigned char tlp[ATOMRT_PCIE_LONGEST_TLP];
    struct atomrt_pcie_request request;
    for (const struct vector *vector = vectors; vector < vectors + COUNT(vectors); vector++) {
        size_t length = atomrt_pcie_encode_request(&vector->request, tlp);
        REQUIRE(is_hex_of(tlp, length, vector->bytes));
        REQUIRE(atomrt_pcie_decode_request(tlp, length, &request) == ATOMRT_PCIE_WELL_FORMED);
        REQUIRE(is_hex_of(tlp, atomrt_pcie_encode_request(&request, tlp), vector->bytes));
        if (!vector->memory)
            continue;
        reset_model(request.address, EVERY_SIZE);
        from_hex(vector->memory, memory + request.address % 16);
        REQUIRE(model_answers(vector->bytes, vector->completion, 0));
    }
    REQUIRE(memcmp(memory, vectors[6].request.operand, 16) == 0);

    /* A header logged from a real GPU. */
    REQUIRE(atomrt_pcie_decode_request(tlp, from_hex("6c000002 06000000 0000000f b76e6008", tlp),
                                       &request) == ATOMRT_PCIE_BAD_PAYLOAD);
    REQUIRE(request.type == ATOMRT_PCIE_FETCH_ADD && request.size == 8 &&
            request.address == 0xfb76e6008);
    REQUIRE(request.header.requester_id == 0x600 && request.header.tag == 0);
}

static void the_completer_reports_each_error(void)
{
    static const char unsupported[] = "0a000000 00082008 01000600";
    static const char *const malformed[] = {
        "4c000003 01000100 00002000 01000000 00000000 00000000",
        "4d000004 01000100 00002000 01000000 00000000 00000000 00000000",
        "4e000001 01000100 00002000 01000000",
        "4c000000 01000100 00002000",
        "4c000002 01000100 00002004 01000000 00000000",
        "4c000001 01000100 00002000 01000000 00000000",
        "4c000001 01000100"};
    reset_model(0x2000, ATOMRT_PCIE_32);
    REQUIRE(model_answers(vectors[5].bytes, unsupported, ATOMRT_AER_UNSUPPORTED));
    for (size_t i = 0; i < COUNT(malformed); i++)
        REQUIRE(model_answers(malformed[i], "", ATOMRT_AER_MALFORMED));
    reset_model(0x3000, EVERY_SIZE);
    REQUIRE(
        model_answers(vectors[5].bytes, "0a000000 00088008 01000600", ATOMRT_AER_COMPLETER_ABORT));
    reset_model(0x2000, EVERY_SIZE);
    REQUIRE(model_answers("4c004002 01000600 00002008 01000000 00000000", unsupported,
                          ATOMRT_AER_POISONED));
    model.egress_blocked = true;
    REQUIRE(model_answers(vectors[5].bytes, unsupported, ATOMRT_AER_EGRESS_BLOCKED));
    REQUIRE(is_whole(memory, sizeof memory) && memory[0] == 0);
}

static void hints_and_an_ecrc_are_ignored(void)
{
    reset_model(0x2000, EVERY_SIZE);
    REQUIRE(model_answers("4c358801 010001ff 00002003 07000000 deadbeef",
                          "4a300001 00080004 01000100 00000000", 0));
    REQUIRE(memory[0] == 7);
}

static const char *forged;
static bool link_is_stalled;

static size_t receive_or_forge(void *context, unsigned char *tlp)
{
    size_t length = link_is_stalled ? 0 : atomrt_pcie_model_receive(context, tlp);
    return length && forged ? from_hex(forged, tlp) : length;
}

static struct atomrt_pcie pcie;

static void connect(uint32_t believed_bits)
{
    reset_model(0, ATOMRT_PCIE_32);
    struct atomrt_pcie_config config = atomrt_pcie_model_config(&model);
    config.receive = receive_or_forge;
    config.completer_bits = believed_bits;
    config.tag_count = 1;
    config.limits = IMPATIENT;
    REQUIRE(atomrt_pcie_init(&pcie, &config) == ATOMRT_BUS_OK);
}

static void the_requester_reports_each_error(void)
{
    static const struct {
        const char *completion;
        enum atomrt_bus_status status;
    } answers[] = {{"4a004001 00080004 00000000 01000000", ATOMRT_BUS_POISONED},
                   {"4a000002 00080008 00000000 01000000 00000000", ATOMRT_BUS_PROTOCOL},
                   {"4a000001 00080004 00000000", ATOMRT_BUS_PROTOCOL},
                   {"0a000000 00080004 00000000", ATOMRT_BUS_PROTOCOL},
                   {"0a000000 00084004 00000000", ATOMRT_BUS_PROTOCOL},
                   {"0a000000 00082fff 00000000", ATOMRT_BUS_UNSUPPORTED},
                   {"0a000000 00086004 00000000", ATOMRT_BUS_UNSUPPORTED},
                   {"0a000000 0008a004 00000000", ATOMRT_BUS_UNSUPPORTED},
                   {"0a000000 0008c004 00000000", ATOMRT_BUS_UNSUPPORTED},
                   {"0a000000 0008e004 00000000", ATOMRT_BUS_UNSUPPORTED},
                   {"4a000001 0008e004 00000000 01000000", ATOMRT_BUS_PROTOCOL},
                   {"0a000000 00088000 00000000", ATOMRT_BUS_ABORTED},
                   {"4a000001 00080004 00000100 01000000", ATOMRT_BUS_TIMEOUT},
                   {"4a000001 00080004 05000000 01000000", ATOMRT_BUS_TIMEOUT}};
    uint64_t value = 9;
    connect(EVERY_SIZE);
    REQUIRE(atomrt_bus_load(&pcie.bus, 0, 8, &value) == ATOMRT_BUS_UNSUPPORTED);
    for (size_t i = 0; i < COUNT(answers); i++) {
        connect(EVERY_SIZE);
        forged = answers[i].completion;
        REQUIRE(atomrt_bus_load(&pcie.bus, 0, 4, &value) == answers[i].status && value == 9);
    }
}

static void a_late_completion_is_not_taken_for_a_later_one(void)
{
    uint32_t value = 1;
    connect(ATOMRT_PCIE_32);
    link_is_stalled = true;
    REQUIRE(atomrt_bus_store(&pcie.bus, 0, 4, &value) == ATOMRT_BUS_TIMEOUT);
    link_is_stalled = false;
    REQUIRE(atomrt_bus_load(&pcie.bus, 0, 4, &value) == ATOMRT_BUS_OK && value == 1);
}

static void capabilities_come_from_the_path_rules(void)
{
    struct atomrt_pcie_function root = {.role = ATOMRT_PCIE_ROOT_PORT,
                                        .set = ATOMRT_PCIE_32 | ATOMRT_PCIE_64,
                                        .clear = ATOMRT_PCIE_128_CAS};
    struct atomrt_pcie_function device = {.parent = &root, .role = ATOMRT_PCIE_ENDPOINT};
    struct atomrt_pcie_verdict verdict;
    atomrt_pcie_check_host(&device, &verdict);
    connect(verdict.works);
    REQUIRE(atomrt_bus_mechanism_for(&pcie.bus, 0, 8) == ATOMRT_NATIVE);
    REQUIRE(atomrt_bus_mechanism_for(&pcie.bus, 0, 16) == ATOMRT_REFUSED);

    root.role = ATOMRT_PCIE_DOWNSTREAM_PORT;
    root.parent = &root;
    atomrt_pcie_check_host(&device, &verdict);
    connect(verdict.works);
    REQUIRE(atomrt_bus_mechanism_for(&pcie.bus, 0, 4) == ATOMRT_REFUSED);
}

RUN_CASES(TEST(the_vectors_hold), TEST(the_completer_reports_each_error),
          TEST(hints_and_an_ecrc_are_ignored), TEST(the_requester_reports_each_error),
          TEST(a_late_completion_is_not_taken_for_a_later_one),
          TEST(capabilities_come_from_the_path_rules))
