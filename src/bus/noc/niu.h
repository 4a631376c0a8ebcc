/* The NoC driver's state. */
#ifndef ATOMRT_BUS_NOC_NIU_H
#define ATOMRT_BUS_NOC_NIU_H

#include "registers.h"

enum phase { IDLE, LEAVING, TRAVELLING };
enum { UNICAST_CHANNELS = 4 };

struct OVERLAY niu {
    struct bus bus;
    uint32_t (*read)(void *context, uint32_t address);
    void (*write)(void *context, uint32_t address, uint32_t value);
    volatile uint32_t *shared_response_count;
    enum atomrt_noc_chip chip;
    uint32_t base, buffer, transaction_id, own_tile, return_slot, target_l1_size;

    bool has_static_channel; /* for the requests that the driver makes up itself */
    uint8_t static_channel;
    uint8_t resting_count; /* what the ID's counter reads with nothing outstanding */

    enum phase phase;
    uint32_t is_abandoned;
    bool is_unowned; /* abandoned, and known to be */
    bool is_multicast, has_result;
    uint32_t responses_before, responses_due;
    uint32_t saved[BUFFER_WORDS];
};
MUST_FIT(struct niu, struct atomrt_noc);

INLINE uint32_t get(const struct niu *self, uint32_t address)
{
    return self->read(self->bus.context, address);
}

INLINE uint8_t outstanding_count(const struct niu *self)
{
    return (uint8_t)get(self, self->base + OUTSTANDING + 4 * self->transaction_id);
}

static inline bool reaches(const struct bus *bus, uint64_t address)
{
    return (address & ~ATOMRT_NOC_ADDRESS(COORDINATE_MASK, COORDINATE_MASK, UINT32_MAX)) == 0 &&
           (uint32_t)address < ((const struct niu *)bus)->target_l1_size;
}

#endif
