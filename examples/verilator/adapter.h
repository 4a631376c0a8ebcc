/* The pins of the Verilated RTL. */
#ifndef ADAPTER_H
#define ADAPTER_H

#include <stdbool.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Each of the five channels uses the signals that it has. */
struct channel {
    bool valid, ready, last, lock;
    uint8_t id, atop, len, size, burst, strb, resp;
    uint32_t addr;
    uint64_t data;
};

struct axi_link {
    struct channel aw, w, b, ar, r;
};

/* Drives the inputs and clocks once. The outputs are as they were just before the edge. */
void adapter_clock(struct axi_link *managers, struct axi_link *memory);

#ifdef __cplusplus
}
#endif

#endif
