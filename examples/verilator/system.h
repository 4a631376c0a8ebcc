/*
 * Two managers, an interconnect, the RTL and a memory, on a 64-bit bus. Every channel stalls at
 * random. atomrt is the first manager, and the clock runs while it polls.
 */
#ifndef SYSTEM_H
#define SYSTEM_H

#include "adapter.h"

#include <atomrt/axi.h>

enum { BUS_BYTES = 8, MEMORY_BYTES = 4096, IDS_PER_MANAGER = 4 };

/* The RTL takes address 0 for reserved at all times, so keep objects away from it. */
enum { MEMORY_ADDRESS = 0x10000 };

struct system {
    _Alignas(64) unsigned char memory[MEMORY_BYTES];
    /* One waiting transfer for each channel. Whoever takes it clears `valid`. */
    struct axi_link ports[2];
    uint32_t seed;

    /* CVA6's memory serves one transaction at a time, and the RTL loses writes on any other. */
    bool reads_pass_writes;

    unsigned long cycles;
    unsigned long lost_exclusives; /* the first manager's */
};

extern struct system simulation;

void system_clock(void);

/* True one time in `odds`. */
bool system_chance(unsigned odds);

/* What the RTL has. */
extern const struct atomrt_axi_subordinate system_features;

/* Makes a driver for the first port, which is told of `features`. */
enum atomrt_bus_status system_connect(struct atomrt_axi *axi,
                                      const struct atomrt_axi_subordinate *features);

#endif
