/*
 * Far sides for simulation, in libatomrt-models.a. See atomrt_models(3). Each sees only packets,
 * signals or registers, and updates real memory atomically against the CPU's threads.
 *
 * Zero a model, fill in its settings, and connect it to one driver. Its memory is aligned to 16 and
 * lies outside every window.
 */
#ifndef ATOMRT_MODELS_H
#define ATOMRT_MODELS_H

#include "atomrt/axi.h"
#include "atomrt/noc.h"
#include "atomrt/pcie.h"

#ifdef __cplusplus
extern "C" {
#endif

struct atomrt_model_memory {
    void *bytes;
    size_t size;
    uint64_t address; /* of the first byte, on the bus */
};

/* Bits of the AER uncorrectable error status. */
enum {
    ATOMRT_AER_POISONED = 1 << 12,
    ATOMRT_AER_COMPLETER_ABORT = 1 << 15,
    ATOMRT_AER_MALFORMED = 1 << 18,
    ATOMRT_AER_UNSUPPORTED = 1 << 20,
    ATOMRT_AER_EGRESS_BLOCKED = 1 << 24
};

struct atomrt_pcie_model {
    struct atomrt_model_memory memory;
    uint32_t completer_bits;
    uint16_t completer_id;
    bool egress_blocked;
    uint32_t shuffle; /* if not 0, a seed for stalling and for reordering completions */

    uint32_t error_status; /* what has been logged */
    uint64_t opaque[192];
};

bool atomrt_pcie_model_send(void *model, const unsigned char *tlp, size_t length);
size_t atomrt_pcie_model_receive(void *model, unsigned char tlp[ATOMRT_PCIE_LONGEST_TLP]);

/* A driver's settings for talking straight to the model. */
struct atomrt_pcie_config atomrt_pcie_model_config(struct atomrt_pcie_model *model);

struct atomrt_axi_model {
    struct atomrt_model_memory memory;
    unsigned bus_bytes;
    unsigned id_bits;
    uint8_t b_error, r_error; /* if not 0, answered on that channel instead of doing the work */
    uint32_t shuffle;

    enum atomrt_axi_rule broken_rule; /* the first; such a request is answered with SLVERR */
    uint64_t opaque[832];
};

bool atomrt_axi_model_aw(void *model, const struct atomrt_axi_aw *aw);
bool atomrt_axi_model_w(void *model, const struct atomrt_axi_w *w);
bool atomrt_axi_model_b(void *model, struct atomrt_axi_b *b);
bool atomrt_axi_model_ar(void *model, const struct atomrt_axi_ar *ar);
bool atomrt_axi_model_r(void *model, struct atomrt_axi_r *r);
struct atomrt_axi_config atomrt_axi_model_config(struct atomrt_axi_model *model);

/*
 * Gives the model these transactions and no others. Until then it has every atomic, and neither
 * exclusives nor plain accesses. `ar` is not used.
 */
enum atomrt_bus_status atomrt_axi_model_declare(struct atomrt_axi_model *model,
                                                const struct atomrt_axi_subordinate *subordinate);

struct atomrt_noc_model {
    enum atomrt_noc_chip chip;
    const struct atomrt_model_memory *tiles; /* each L1 at ATOMRT_NOC_ADDRESS(x, y, 0) */
    size_t tile_count;                       /* the first is the requester's own */
    unsigned
        latency; /* register reads until a request leaves, and again until its responses come */

    const char *misuse; /* the first thing done that hardware would not forgive, or null */
    uint64_t opaque[160];
};

uint32_t atomrt_noc_model_read(void *model, uint32_t address);
void atomrt_noc_model_write(void *model, uint32_t address, uint32_t value);

/* What the chip's documents allow and others do not. With its bit set, each counts as misuse. */
enum {
    ATOMRT_NOC_SIMULATOR_REGISTERS = 1, /* accesses that Tenstorrent's simulator lacks */
    ATOMRT_NOC_POSTED_ATOMICS_HANG = 2  /* on Blackhole, as tt-metal assumes */
};

void atomrt_noc_model_set_quirks(struct atomrt_noc_model *model, unsigned quirks);

/* The return slot is the last word of the first tile. */
struct atomrt_noc_config atomrt_noc_model_config(struct atomrt_noc_model *model);

#ifdef __cplusplus
}
#endif

#endif
