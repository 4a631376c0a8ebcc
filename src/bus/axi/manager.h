/* The AXI driver's state, and the one transaction that it moves at a time for each thread. */
#ifndef ATOMRT_BUS_AXI_MANAGER_H
#define ATOMRT_BUS_AXI_MANAGER_H

#include "subordinate.h"

/* With an `atop` of 0 it is a read or a write. */
struct transfer {
    struct atomrt_axi_request request;
    bool is_read;
    bool is_exclusive;
    uint16_t written_bytes; /* a bit for each, in a write */
};

struct OVERLAY manager {
    struct bus bus;
    struct atomrt_axi_config config;
    bool (*ar)(void *context, const struct atomrt_axi_ar *ar);
    struct features features;
    unsigned next_id;

    struct transfer sending;
    struct atomrt_axi_aw address; /* for either address channel */
    bool owes_address;
    unsigned owed_w_beats;

    struct mailbox boxes[ATOMRT_AXI_MOST_IDS];
    struct awaited {
        uint8_t low_address;
        uint8_t r_beats;
        uint8_t r_beats_seen;
        bool b;
        uint8_t meaning_of_okay; /* a status */
    } awaited[ATOMRT_AXI_MOST_IDS];
};
MUST_FIT(struct manager, struct atomrt_axi);

/*
 * An exclusive read gives UNSUPPORTED if nothing monitors it. If it succeeds, its ID is left in
 * `*held`, for the exclusive write or for `give_back`. That write gives CONTENDED if it lost.
 */
HIDDEN enum atomrt_bus_status atomrt_axi_transfer(struct manager *self,
                                                  const struct transfer *transfer,
                                                  struct mailbox **held, void *old);

/* The box is answered, so the next claim that comes to it takes it. */
INLINE void give_back(struct mailbox *held)
{
    atomrt_bus_raise(&held->is_abandoned);
}

#endif
