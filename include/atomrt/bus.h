/*
 * Atomics on memory behind a bus. Needs the bus build of the library. See atomrt_bus(3).
 *
 * Values are byte buffers, exactly as they would lie in this CPU's memory. Every call is seq_cst
 * and returns once the far side has answered.
 */
#ifndef ATOMRT_BUS_H
#define ATOMRT_BUS_H

#include "atomrt/atomrt.h"

#include <stdbool.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* After ABORTED, POISONED, PROTOCOL and TIMEOUT, the operation may or may not have taken effect. */
enum atomrt_bus_status {
    ATOMRT_BUS_OK = 0,
    ATOMRT_BUS_REFUSED = 1,     /* cannot be made atomic here; nothing was sent */
    ATOMRT_BUS_INVALID = 2,     /* a bad argument */
    ATOMRT_BUS_UNSUPPORTED = 3, /* PCIe's UR; AXI's DECERR, or no exclusive monitor */
    ATOMRT_BUS_ABORTED = 4,     /* PCIe's CA, AXI's SLVERR */
    ATOMRT_BUS_POISONED = 5,    /* the answer was marked as bad data */
    ATOMRT_BUS_PROTOCOL = 6,    /* the answer broke the bus's rules */
    ATOMRT_BUS_TIMEOUT = 7,
    ATOMRT_BUS_CONTENDED = 8 /* a loop used up its retries, and changed nothing */
};

const char *atomrt_bus_status_name(enum atomrt_bus_status status);

enum atomrt_bus_operation {
    ATOMRT_BUS_SWAP = 0,
    ATOMRT_BUS_ADD = 1,
    ATOMRT_BUS_SUB = 2,
    ATOMRT_BUS_AND = 3,
    ATOMRT_BUS_OR = 4,
    ATOMRT_BUS_XOR = 5,
    ATOMRT_BUS_NAND = 6,
    ATOMRT_BUS_MAX = 7,
    ATOMRT_BUS_MIN = 8,
    ATOMRT_BUS_UMAX = 9,
    ATOMRT_BUS_UMIN = 10,
    ATOMRT_BUS_LOAD = 11,
    ATOMRT_BUS_STORE = 12,
    ATOMRT_BUS_CAS = 13
};

/* The bounds on every wait. All zeros gives the defaults. */
struct atomrt_bus_limits {
    /*
     * In the units of `now`. Without that: nanoseconds, 10 s by default; on bare metal polls, 2^24.
     */
    uint64_t timeout;
    uint64_t (*now)(void *context);
    void (*idle)(void *context); /* called between polls, by several threads at once */
    uint32_t retries; /* of compare-and-swaps and exclusives in one call; 2^20 by default */
};

/* The first member of a driver, which its init function fills in. */
struct atomrt_bus {
    uint64_t opaque[12];
};

/* Native, widened or refused. A native object may still lack some operations. */
enum atomrt_mechanism atomrt_bus_mechanism_for(const struct atomrt_bus *bus, uint64_t address,
                                               size_t size);

/* Whether the operation is served whatever its values. */
bool atomrt_bus_supports(const struct atomrt_bus *bus, enum atomrt_bus_operation operation,
                         uint64_t address, size_t size);

/* These leave their result buffers alone unless they return ATOMRT_BUS_OK. */
enum atomrt_bus_status atomrt_bus_load(struct atomrt_bus *bus, uint64_t address, size_t size,
                                       void *result);
enum atomrt_bus_status atomrt_bus_store(struct atomrt_bus *bus, uint64_t address, size_t size,
                                        const void *desired);
enum atomrt_bus_status atomrt_bus_compare_exchange(struct atomrt_bus *bus, uint64_t address,
                                                   size_t size, void *expected, const void *desired,
                                                   bool *matched);

/* `operation` is SWAP to UMIN. `old` may be null, or the same buffer as `operand`. */
enum atomrt_bus_status atomrt_bus_fetch(struct atomrt_bus *bus, enum atomrt_bus_operation operation,
                                        uint64_t address, size_t size, const void *operand,
                                        void *old);

enum { ATOMRT_BUS_MOST_WINDOWS = 16 };

/*
 * Sends every __atomic and __sync call on the `size` bytes at `window` to `address` onwards. The
 * window itself is never accessed. All three are multiples of 16, and windows may not overlap.
 */
enum atomrt_bus_status atomrt_bus_map(struct atomrt_bus *bus, const volatile void *window,
                                      size_t size, uint64_t address);

/* No call on this window may be under way. Calls on other memory may. */
enum atomrt_bus_status atomrt_bus_unmap(const volatile void *window);

struct atomrt_bus_failure {
    enum atomrt_bus_status status;
    enum atomrt_bus_operation operation;
    const volatile void *object;
    size_t size;
    struct atomrt_bus *bus;
};

typedef void atomrt_bus_handler(const struct atomrt_bus_failure *failure);

/*
 * Sets what a failed ABI call does, and returns the previous handler. Null, the default, stops the
 * program, and leaves a description in `atomrt_bus_stop_reason` for a debugger. atomrt/bus_print.h
 * has one that prints it. If the handler returns, the call reads zeros, or its compare-and-swap
 * fails.
 */
atomrt_bus_handler *atomrt_bus_set_handler(atomrt_bus_handler *handler);

enum { ATOMRT_BUS_DESCRIPTION_SIZE = 256 };

/* Writes one line, without a newline, and returns `description`. */
char *atomrt_bus_describe(const struct atomrt_bus_failure *failure,
                          char description[ATOMRT_BUS_DESCRIPTION_SIZE]);

#ifdef __cplusplus
}
#endif

#endif
