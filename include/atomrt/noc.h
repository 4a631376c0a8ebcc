/* Atomics on Tenstorrent's NoC, through one NIU's registers. See atomrt_noc(3). */
#ifndef ATOMRT_NOC_H
#define ATOMRT_NOC_H

#include "atomrt/bus.h"

#ifdef __cplusplus
extern "C" {
#endif

enum atomrt_noc_chip { ATOMRT_NOC_WORMHOLE = 1, ATOMRT_NOC_BLACKHOLE = 2 };

/* The bus address of a byte in the L1 of tile (x, y). */
#define ATOMRT_NOC_ADDRESS(x, y, offset) \
    ((uint64_t)(y) << 40 | (uint64_t)(x) << 32 | (uint32_t)(offset))

enum atomrt_noc_swap_form {
    ATOMRT_NOC_STORE_IND = 6,
    ATOMRT_NOC_SWAP_4B = 7,
    ATOMRT_NOC_BLACKHOLE_SWAP = 10
};

enum atomrt_noc_format {
    ATOMRT_NOC_FP32 = 0,
    ATOMRT_NOC_FP16 = 1,
    ATOMRT_NOC_BF16 = 2,
    ATOMRT_NOC_U32 = 4,
    ATOMRT_NOC_U8_SATURATING = 7,
    ATOMRT_NOC_U8_WRAPPING = 15
};

/* Words for NOC_AT_LEN_BE. An argument out of range gives 0, which no chip documents. */
uint32_t atomrt_noc_increment(uint64_t address, unsigned bits); /* within the low 1 to 32 bits */
uint32_t atomrt_noc_masked_swap(unsigned halfword_mask);
uint32_t atomrt_noc_cas(uint64_t address, uint32_t compare, uint32_t set); /* each from 0 to 15 */
uint32_t atomrt_noc_swap(uint64_t address, enum atomrt_noc_swap_form form);
uint32_t atomrt_noc_zaamo(uint64_t address, enum atomrt_bus_operation operation);
uint32_t atomrt_noc_accumulate(enum atomrt_noc_format format);

/* Whether the chip documents the word, and it works on the word at `address`. */
bool atomrt_noc_is_documented(enum atomrt_noc_chip chip, uint32_t command, uint64_t address);

struct atomrt_noc_request {
    uint64_t address; /* for a multicast, in the rectangle's end corner */
    uint32_t command;
    uint32_t data;
    bool posted; /* asks for no response; tt-metal avoids this on Blackhole, for fear of a hang */
    bool has_static_channel;
    uint8_t static_channel; /* 0 to 3, or for a multicast 4 or 5 */

    bool multicast;
    uint8_t start_x, start_y;
    uint16_t recipients; /* how many responses to await */
    bool includes_sender, y_major, reserves_path;
};

struct atomrt_noc_config {
    /* For the NIU's registers and the return slot. Null: the core's own loads and stores. */
    uint32_t (*read)(void *context, uint32_t address);
    void (*write)(void *context, uint32_t address, uint32_t value);
    void *context;
    enum atomrt_noc_chip chip;
    unsigned noc;            /* 0 or 1 */
    unsigned buffer;         /* 0 to 3 */
    unsigned transaction_id; /* 0 to 15, for the driver alone; tt-metal uses 0 */
    uint32_t return_slot;    /* an aligned word of this tile's L1, for the driver alone */
    uint32_t target_l1_size; /* 0 for a Tensix tile's */

    /*
     * Inside a tt-metal kernel, &noc_nonposted_atomics_acked[noc]. The driver then counts its
     * responses there, and puts the buffer's registers back after each request.
     */
    volatile uint32_t *shared_response_count;
    struct atomrt_bus_limits limits;
};

struct atomrt_noc {
    struct atomrt_bus bus;
    uint64_t opaque[20];
};

/* Also recovers from a lost request, and from other code's use of the transaction ID. */
enum atomrt_bus_status atomrt_noc_init(struct atomrt_noc *noc,
                                       const struct atomrt_noc_config *config);

enum { ATOMRT_NOC_DYNAMIC_CHANNEL = -1 };

/*
 * The virtual channel of C11 atomics and the atomrt_bus functions: 0 to 3, or as after init a
 * dynamic one. tt-metal writes on 1. No other call on the driver may be under way.
 */
enum atomrt_bus_status atomrt_noc_set_channel(struct atomrt_noc *noc, int channel);

/*
 * Each successful issue needs one await, and other issues wait until then. `old` may be null. It is
 * left alone after a posted request, a multicast or an accumulation, which return nothing useful.
 */
enum atomrt_bus_status atomrt_noc_issue(struct atomrt_noc *noc,
                                        const struct atomrt_noc_request *request);
enum atomrt_bus_status atomrt_noc_await(struct atomrt_noc *noc, uint32_t *old);

#ifdef __cplusplus
}
#endif

#endif
