/* Windows, refusals and the handler, on a PCIe bus with 32- and 64-bit operations. */
#include "rig.h"
#include "support/step.h"

#include <signal.h>
#include <sys/wait.h>

static _Alignas(64) unsigned char memory[256];
static struct atomrt_pcie_model model = {.memory = {memory, sizeof memory, 0x1000},
                                         .completer_bits = ATOMRT_PCIE_32 | ATOMRT_PCIE_64};
static struct atomrt_pcie pcie;
static struct atomrt_bus_failure last_failure;
static unsigned packets;
static bool host_interferes;

static bool count_and_send(void *context, const unsigned char *tlp, size_t length)
{
    packets++;
    memory[3] += host_interferes;
    return atomrt_pcie_model_send(context, tlp, length);
}

static void remember(const struct atomrt_bus_failure *failure)
{
    last_failure = *failure;
}

/* The window is larger than the memory behind it. */
static unsigned char *set_up(void)
{
    struct atomrt_pcie_config config = atomrt_pcie_model_config(&model);
    config.send = count_and_send;
    config.limits.retries = 20;
    REQUIRE(atomrt_pcie_init(&pcie, &config) == ATOMRT_BUS_OK);
    return map_window(&pcie.bus, PAGE, 0x1000);
}

static void what_is_not_lock_free_is_refused(void)
{
    unsigned char *window = set_up();
    unsigned char value[40];
    REQUIRE(atomrt_bus_set_handler(remember) == NULL);
    for (size_t size = 1; size <= sizeof value; size++)
        for (size_t offset = 0; offset < 32; offset++) {
            bool fits = offset % 8 + size <= 8;
            last_failure.status = ATOMRT_BUS_OK;
            packets = 0;
            memset(value, 1, size);
            lib_exchange(size, window + offset, value, value, SEQ_CST);
            REQUIRE(lib_is_lock_free(size, window + offset) == fits);
            REQUIRE((atomrt_mechanism_for(size, window + offset) == ATOMRT_REFUSED) == !fits);
            REQUIRE(last_failure.status == (fits ? ATOMRT_BUS_OK : ATOMRT_BUS_REFUSED) &&
                    (packets != 0) == fits);
            REQUIRE(fits || (last_failure.object == window + offset && last_failure.size == size &&
                             value[size - 1] == 0));
        }
    REQUIRE(atomrt_bus_set_handler(NULL) == remember);
}

static void an_object_over_the_edge_is_refused(void)
{
    unsigned char *window = set_up();
    unsigned char value[24];
    atomrt_bus_set_handler(remember);
    lib_load(sizeof value, window - 8, value, SEQ_CST);
    REQUIRE(last_failure.status == ATOMRT_BUS_REFUSED && last_failure.operation == ATOMRT_BUS_LOAD);
    REQUIRE(!lib_is_lock_free(4, window + PAGE - 2) && lib_is_lock_free(4, window + PAGE));
}

static void an_error_reaches_the_handler_and_fails_a_cas(void)
{
    unsigned char *window = set_up();
    uint16_t expected = 0;
    atomrt_bus_set_handler(remember);
    REQUIRE(!lib_cas_2(window + 1024, &expected, 1, SEQ_CST, SEQ_CST) && expected == 0);
    REQUIRE(last_failure.status == ATOMRT_BUS_ABORTED && last_failure.operation == ATOMRT_BUS_CAS);
    REQUIRE(last_failure.bus == &pcie.bus && packets == 1);
    expected = 7;
    REQUIRE(atomrt_bus_load(&pcie.bus, 0x5000, 2, &expected) == ATOMRT_BUS_ABORTED &&
            expected == 7);
}

static void the_default_handler_stops_the_program(void)
{
    unsigned char *window = set_up();
    int status = 0;
    pid_t child = fork();
    if (child == 0)
        _exit((int)lib_load_4(window + 1024, SEQ_CST));
    REQUIRE(waitpid(child, &status, 0) == child && WIFSIGNALED(status) &&
            WTERMSIG(status) == SIGABRT);
}

static bool last_failure_reads(const char *format, const void *object)
{
    char wanted[ATOMRT_BUS_DESCRIPTION_SIZE];
    char description[ATOMRT_BUS_DESCRIPTION_SIZE];
    snprintf(wanted, sizeof wanted, format, object);
    return strcmp(atomrt_bus_describe(&last_failure, description), wanted) == 0;
}

static void a_description_names_the_call_and_the_cause(void)
{
    unsigned char *window = set_up();
    unsigned char value[24];
    atomrt_bus_set_handler(remember);
    lib_fetch_xor_4(window + 1024, 1, SEQ_CST);
    REQUIRE(last_failure_reads("atomrt: 4-byte fetch_xor at %p (bus address 0x1400): aborted. "
                               "The far side answered CA or SLVERR.",
                               window + 1024));
    lib_load(sizeof value, window - 8, value, SEQ_CST);
    REQUIRE(last_failure_reads("atomrt: 24-byte load at %p: refused. "
                               "The object lies across the edge of a window.",
                               window - 8));
    last_failure = (struct atomrt_bus_failure){99, 99, memory, 1, NULL};
    REQUIRE(last_failure_reads("atomrt: 1-byte operation at %p: unknown. ", memory));
}

static void a_derived_operation_gives_up_in_the_end(void)
{
    unsigned char one = 1;
    set_up();
    host_interferes = true;
    REQUIRE(atomrt_bus_fetch(&pcie.bus, ATOMRT_BUS_ADD, 0x1000, 1, &one, NULL) ==
            ATOMRT_BUS_CONTENDED);
    REQUIRE(atomrt_bus_fetch(&pcie.bus, ATOMRT_BUS_NAND, 0x1000, 4, &(uint32_t){1}, NULL) ==
            ATOMRT_BUS_CONTENDED);
    REQUIRE(memory[0] == 0 && packets < 100);
    REQUIRE(atomrt_bus_fetch(&pcie.bus, ATOMRT_BUS_CAS, 0x1000, 1, &one, NULL) ==
            ATOMRT_BUS_INVALID);
    REQUIRE(atomrt_bus_fetch(&pcie.bus, ATOMRT_BUS_ADD, 0x1000, 3, memory, NULL) ==
            ATOMRT_BUS_REFUSED);
}

static void bad_windows_are_rejected(void)
{
    unsigned char *window = set_up();
    unsigned char *other = guarded_pages(PAGE);
    REQUIRE(atomrt_bus_map(&pcie.bus, window + PAGE - 16, 32, 0) == ATOMRT_BUS_INVALID);
    REQUIRE(atomrt_bus_map(&pcie.bus, other + 8, 16, 0) == ATOMRT_BUS_INVALID);
    REQUIRE(atomrt_bus_map(&pcie.bus, other, 16, 8) == ATOMRT_BUS_INVALID);
    REQUIRE(atomrt_bus_map(&pcie.bus, other, 0, 0) == ATOMRT_BUS_INVALID);
    REQUIRE(atomrt_bus_map(&pcie.bus, other, 32, (uint64_t)-16) == ATOMRT_BUS_INVALID);
    REQUIRE(atomrt_bus_unmap(window + 16) == ATOMRT_BUS_INVALID);
    for (size_t i = 1; i <= ATOMRT_BUS_MOST_WINDOWS; i++)
        REQUIRE((atomrt_bus_map(&pcie.bus, other + 16 * i, 16, 0x1000) == ATOMRT_BUS_OK) ==
                (i < ATOMRT_BUS_MOST_WINDOWS));
    lib_store_4(other + 16, 5, SEQ_CST);
    REQUIRE(atomrt_bus_unmap(other + 16) == ATOMRT_BUS_OK);
    REQUIRE(lib_load_4(other + 16, SEQ_CST) == 0 && lib_load_4(window, SEQ_CST) == 5);
}

static _Alignas(16) unsigned char arena[3][16];
static unsigned char *mapped = arena[0];
static volatile int steps_to_remap;

/* One slot holds the range below the ordinary object and the range above it in turn. */
static void remap(void)
{
    REQUIRE(atomrt_bus_unmap(mapped) == ATOMRT_BUS_OK);
    mapped = arena[mapped == arena[0] ? 2 : 0];
    REQUIRE(atomrt_bus_map(&pcie.bus, mapped, 16, 0x1000) == ATOMRT_BUS_OK);
}

static void remap_when_due(void)
{
    if (steps_to_remap-- == 0)
        remap();
}

/* Stepped, because another thread would hardly ever fit a whole remapping inside one lookup. */
static void remapping_never_captures_other_memory(void)
{
    set_up();
    REQUIRE(atomrt_bus_map(&pcie.bus, mapped, 16, 0x1000) == ATOMRT_BUS_OK);
    /* Each step is tried twice, once in each direction, until the lookup is over before it. */
    for (int trial = 0; steps_to_remap <= 0; trial++) {
        steps_to_remap = trial / 2;
        start_stepping(remap_when_due);
        enum atomrt_mechanism mechanism = atomrt_mechanism_for(4, arena[1]);
        stop_stepping();
        REQUIRE(mechanism == ATOMRT_NATIVE);
    }
}

RUN_CASES(TEST(what_is_not_lock_free_is_refused), TEST(an_object_over_the_edge_is_refused),
          TEST(an_error_reaches_the_handler_and_fails_a_cas),
          TEST(the_default_handler_stops_the_program),
          TEST(a_description_names_the_call_and_the_cause),
          TEST(a_derived_operation_gives_up_in_the_end), TEST(bad_windows_are_rejected),
          TEST(remapping_never_captures_other_memory))
