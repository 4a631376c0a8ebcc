/* Atomics on AMBA AXI4 and AXI5: the signals, a checker and a manager. See atomrt_axi(3). */
#ifndef ATOMRT_AXI_H
#define ATOMRT_AXI_H

#include "atomrt/bus.h"

#ifdef __cplusplus
extern "C" {
#endif

/* AWATOP is STORE or LOAD, plus an operation, plus BIG_ENDIAN if wanted; or SWAP; or COMPARE. */
enum {
    ATOMRT_AXI_ADD = 0,
    ATOMRT_AXI_CLR = 1,
    ATOMRT_AXI_EOR = 2,
    ATOMRT_AXI_SET = 3,
    ATOMRT_AXI_SMAX = 4,
    ATOMRT_AXI_SMIN = 5,
    ATOMRT_AXI_UMAX = 6,
    ATOMRT_AXI_UMIN = 7,
    ATOMRT_AXI_BIG_ENDIAN = 8,
    ATOMRT_AXI_STORE = 0x10,
    ATOMRT_AXI_LOAD = 0x20,
    ATOMRT_AXI_SWAP = 0x30,
    ATOMRT_AXI_COMPARE = 0x31
};

enum { ATOMRT_AXI_INCR = 1, ATOMRT_AXI_WRAP = 2 };
enum { ATOMRT_AXI_OKAY = 0, ATOMRT_AXI_EXOKAY = 1, ATOMRT_AXI_SLVERR = 2, ATOMRT_AXI_DECERR = 3 };
enum { ATOMRT_AXI_WIDEST_BUS = 128, ATOMRT_AXI_MOST_BEATS = 32, ATOMRT_AXI_MOST_IDS = 32 };

/* One transfer on each channel, with the signals' own names and encodings. */
struct atomrt_axi_aw {
    uint64_t addr;
    uint32_t id;
    uint8_t atop, len, size, burst, lock, snoop;
    bool idunq;
};

struct atomrt_axi_w {
    unsigned char data[ATOMRT_AXI_WIDEST_BUS];     /* by lane */
    unsigned char strb[ATOMRT_AXI_WIDEST_BUS / 8]; /* lane 0 is the low bit of the first byte */
    bool last;
};

struct atomrt_axi_b {
    uint32_t id;
    uint8_t resp;
};

struct atomrt_axi_ar {
    uint64_t addr;
    uint32_t id;
    uint8_t len, size, burst, lock;
    bool idunq;
};

struct atomrt_axi_r {
    unsigned char data[ATOMRT_AXI_WIDEST_BUS];
    uint32_t id;
    uint8_t resp;
    bool last;
    bool idunq;
};

/* Values are in address order. */
struct atomrt_axi_request {
    uint8_t atop;
    unsigned size; /* of one value: 1, 2, 4, 8, or for COMPARE 16 */
    uint64_t address;
    unsigned char operand[16];
    unsigned char compare[16];
};

/* Fills in all but the ID. False if AXI has no such request, or no bus of `bus_bytes`. */
bool atomrt_axi_encode_aw(const struct atomrt_axi_request *request, unsigned bus_bytes,
                          struct atomrt_axi_aw *aw);

/* For a request that the above accepted, and a beat from 0 to its `len`. */
void atomrt_axi_encode_w(const struct atomrt_axi_request *request, unsigned bus_bytes,
                         unsigned beat, struct atomrt_axi_w *w);

unsigned atomrt_axi_r_beats(const struct atomrt_axi_aw *aw);

enum atomrt_axi_rule {
    ATOMRT_AXI_LEGAL = 0,
    ATOMRT_AXI_RULE_BUS_WIDTH = 1,
    ATOMRT_AXI_RULE_ATOP = 2,
    ATOMRT_AXI_RULE_BEAT_SIZE = 3,
    ATOMRT_AXI_RULE_VALUE_SIZE = 4,
    ATOMRT_AXI_RULE_ALIGNMENT = 5,
    ATOMRT_AXI_RULE_BURST = 6,
    ATOMRT_AXI_RULE_LOCK = 7,
    ATOMRT_AXI_RULE_SNOOP = 8,
    ATOMRT_AXI_RULE_ID_WIDTH = 9,
    ATOMRT_AXI_RULE_ID_IN_USE = 10,
    ATOMRT_AXI_RULE_LAST = 11,
    ATOMRT_AXI_RULE_STROBES = 12,
    ATOMRT_AXI_RULE_UNDECLARED = 13 /* only the model finds this */
};

/* The interface as a new request finds it. */
struct atomrt_axi_interface {
    unsigned bus_bytes;
    unsigned id_bits;           /* the narrower of AWID and RID */
    const uint32_t *ids_in_use; /* by any outstanding read or write */
    size_t ids_in_use_count;
};

/* Returns the first rule broken. If there is none, and `request` is given, decodes into it. */
enum atomrt_axi_rule atomrt_axi_check(const struct atomrt_axi_interface *interface,
                                      const struct atomrt_axi_aw *aw,
                                      const struct atomrt_axi_w *beats, size_t beat_count,
                                      struct atomrt_axi_request *request);
const char *atomrt_axi_rule_text(enum atomrt_axi_rule rule);

/* Each callback is one try at a handshake. None may block, and no two run at once. */
struct atomrt_axi_config {
    bool (*aw)(void *context, const struct atomrt_axi_aw *aw);
    bool (*w)(void *context, const struct atomrt_axi_w *w);
    bool (*b)(void *context, struct atomrt_axi_b *b);
    bool (*r)(void *context, struct atomrt_axi_r *r);
    void *context;
    bool atomic_transactions; /* the far side has them all; otherwise see atomrt_axi_declare */
    bool has_idunq;           /* drive AWIDUNQ and ARIDUNQ, and require RIDUNQ */
    unsigned bus_bytes;
    unsigned id_bits;
    uint32_t first_id; /* these IDs are the driver's alone, in both directions */
    unsigned id_count; /* 0 for as many as fit, up to ATOMRT_AXI_MOST_IDS */
    struct atomrt_bus_limits limits;
};

struct atomrt_axi {
    struct atomrt_bus bus;
    uint64_t opaque[144];
};

enum atomrt_bus_status atomrt_axi_init(struct atomrt_axi *axi,
                                       const struct atomrt_axi_config *config);

enum { ATOMRT_AXI_LITTLE_ENDIAN_OPERATIONS = 0xff, ATOMRT_AXI_EVERY_OPERATION = 0xffff };

/* What the far side has. Each set of sizes is their numbers of bytes, or-ed together. */
struct atomrt_axi_subordinate {
    /* Like the other callbacks, and with their context. For exclusives and plain reads. */
    bool (*ar)(void *context, const struct atomrt_axi_ar *ar);

    uint8_t store_sizes, load_sizes, swap_sizes, compare_sizes; /* of the four atomic forms */
    uint16_t operations;     /* of AtomicStore and AtomicLoad: bit n if AWATOP[3:0] may be n */
    uint8_t exclusive_sizes; /* from 1 to 16 */
    uint8_t plain_size; /* aligned reads and writes of up to this size are atomic; 0 to send none */
    uint64_t reserved[4]; /* zeros */
};

/*
 * Replaces what `atomic_transactions` said. Call it after init, while no other call on the driver
 * is under way. What these cannot make atomic is refused, and nothing else is ever sent.
 */
enum atomrt_bus_status atomrt_axi_declare(struct atomrt_axi *axi,
                                          const struct atomrt_axi_subordinate *subordinate);

/* Any one atomic transaction. `old` may be null, and an AtomicStore leaves it alone. */
enum atomrt_bus_status atomrt_axi_execute(struct atomrt_axi *axi,
                                          const struct atomrt_axi_request *request, void *old);

#ifdef __cplusplus
}
#endif

#endif
