/* The conformance suite on a window, for what its bus serves. */
#ifndef TESTS_BUS_SUITE_H
#define TESTS_BUS_SUITE_H

#include "conformance/hosted.h"
#include "rig.h"

#include <errno.h>

enum { SUITE_BYTES = 512 };

static unsigned char *memory;
static unsigned char *window;
static struct atomrt_bus *bus;
static uint64_t bus_address;

static inline bool bus_accepts(enum effect effect, size_t size, const void *object)
{
    static const enum atomrt_bus_operation operations[] = {
        ATOMRT_BUS_LOAD, ATOMRT_BUS_SWAP, ATOMRT_BUS_CAS, ATOMRT_BUS_STORE, ATOMRT_BUS_SWAP,
        ATOMRT_BUS_ADD,  ATOMRT_BUS_SUB,  ATOMRT_BUS_AND, ATOMRT_BUS_OR,    ATOMRT_BUS_XOR,
        ATOMRT_BUS_NAND, ATOMRT_BUS_MAX,  ATOMRT_BUS_MIN, ATOMRT_BUS_UMAX,  ATOMRT_BUS_UMIN};
    uint64_t address = bus_address + (size_t)((const unsigned char *)object - window);
    return address < bus_address + SUITE_BYTES &&
           atomrt_bus_supports(bus, operations[effect], address, size);
}

static inline void run_suite(bool (*accepts)(enum effect effect, size_t size, const void *object))
{
    struct conformance suite = hosted_suite();
    suite.objects = window;
    suite.view = memory;
    suite.size = SUITE_BYTES;
    suite.every_size_up_to = 17;
    suite.every_order_up_to = 0;
    suite.random_steps = repeats(10000);
    suite.accepts = accepts;
    errno = EDOM;
    REQUIRE(conformance_run(&suite) && errno == EDOM);
    REQUIRE(suite.checks > 1000);
}

#endif
