/* Makes a bus of an NIU: its settings, and the command for each operation. */
#include "niu.h"

static uint32_t read_directly(void *context, uint32_t address)
{
    (void)context;
    return *(const volatile uint32_t *)(uintptr_t)address;
}

static void write_directly(void *context, uint32_t address, uint32_t value)
{
    (void)context;
    *(volatile uint32_t *)(uintptr_t)address = value;
}

static enum atomrt_bus_status transact(struct bus *bus, const struct transaction *transaction)
{
    const struct niu *self = (const struct niu *)bus;
    struct atomrt_noc_request request;
    clear_bytes(&request, sizeof request);
    request.has_static_channel = self->has_static_channel;
    request.static_channel = self->static_channel;
    request.address = transaction->address;
    request.data = (uint32_t)read_value(4, transaction->operand);
    switch (transaction->operation) {
    case ATOMRT_BUS_ADD: request.command = atomrt_noc_increment(request.address, 32); break;
    case ATOMRT_BUS_SWAP:
        request.command = atomrt_noc_swap(request.address, ATOMRT_NOC_SWAP_4B);
        break;
    case ATOMRT_BUS_CAS:
        request.command = atomrt_noc_cas(
            request.address, (uint32_t)read_value(4, transaction->compare), request.data);
        break;
    default: request.command = atomrt_noc_zaamo(request.address, transaction->operation);
    }
    uint32_t old = 0;
    enum atomrt_bus_status status = atomrt_noc_issue((struct atomrt_noc *)bus, &request);
    if (status == ATOMRT_BUS_OK)
        status = atomrt_noc_await((struct atomrt_noc *)bus, &old);
    write_value(4, transaction->old, old);
    return status;
}

/*
 * A counter above zero has requests outstanding, which get the whole time-out to finish. One below
 * zero was wrapped by a multicast, and is at rest once the acknowledgements have stopped. Clearing
 * it would do no more, and Tenstorrent's simulator can clear only every ID at once.
 */
static bool try_to_find_rest(struct bus *bus, void *argument, enum atomrt_bus_status *status)
{
    enum { QUIET_POLLS = 256 };
    struct niu *self = (struct niu *)bus;
    unsigned *quiet_polls = argument;
    uint8_t count = outstanding_count(self);
    *quiet_polls = count == self->resting_count ? *quiet_polls + 1 : 0;
    self->resting_count = count;
    *status = ATOMRT_BUS_OK;
    return count == 0 || (count > INT8_MAX && *quiet_polls >= QUIET_POLLS);
}

EXPORT enum atomrt_bus_status atomrt_noc_init(struct atomrt_noc *noc,
                                              const struct atomrt_noc_config *config)
{
    static const unsigned char zaamo_operations[] = {ZAAMO_OPERATIONS};
    struct niu *self = (struct niu *)noc;
    const struct layout *layout = layout_of(config->chip);
    bool is_blackhole = config->chip == ATOMRT_NOC_BLACKHOLE;
    atomrt_bus_prepare(&self->bus, sizeof *self, &config->limits, config->context);
    if (!(is_blackhole || config->chip == ATOMRT_NOC_WORMHOLE) || config->noc >= NIU_COUNT ||
        config->buffer >= BUFFER_COUNT || config->transaction_id >= TRANSACTION_IDS ||
        !config->read != !config->write || config->return_slot % 4 != 0 ||
        config->return_slot >= layout->tensix_l1_size ||
        config->target_l1_size > layout->tensix_l1_size)
        return ATOMRT_BUS_INVALID;
    self->read = config->read ? config->read : read_directly;
    self->write = config->write ? config->write : write_directly;
    self->base = NIU_BASE + config->noc * NIU_STRIDE;

    /* With the FIFOs on, nothing shows whether a request was lost. */
    uint32_t settings = get(self, self->base + NIU_CONFIG);
    if (is_blackhole && (settings & HAS_REQUEST_FIFOS))
        return ATOMRT_BUS_REFUSED;
    self->own_tile = get(self, self->base + (settings & TRANSLATES_COORDINATES ? layout->logical_id
                                                                               : layout->node_id)) &
                     TILE_MASK;
    self->buffer = self->base + config->buffer * layout->buffer_stride;
    self->chip = config->chip;
    self->transaction_id = config->transaction_id;
    self->return_slot = config->return_slot;
    self->target_l1_size = config->target_l1_size ? config->target_l1_size : layout->tensix_l1_size;
    self->shared_response_count = config->shared_response_count;
    /* What is still outstanding at the time-out is lost, so that is no failure. */
    atomrt_bus_poll(&self->bus, try_to_find_rest, &(unsigned){0});

    self->bus.transact = transact;
    self->bus.reaches = reaches;
    self->bus.has_partial_cas = true;
    self->bus.sizes[ATOMRT_BUS_ADD] = self->bus.sizes[ATOMRT_BUS_SWAP] =
        self->bus.sizes[ATOMRT_BUS_CAS] = 4;
    for (size_t i = 0; is_blackhole && i < sizeof zaamo_operations; i++)
        self->bus.sizes[zaamo_operations[i]] = 4;
    return ATOMRT_BUS_OK;
}

EXPORT enum atomrt_bus_status atomrt_noc_set_channel(struct atomrt_noc *noc, int channel)
{
    struct niu *self = (struct niu *)noc;
    if (channel < ATOMRT_NOC_DYNAMIC_CHANNEL || channel >= UNICAST_CHANNELS)
        return ATOMRT_BUS_INVALID;
    self->has_static_channel = channel != ATOMRT_NOC_DYNAMIC_CHANNEL;
    self->static_channel = (uint8_t)channel;
    return ATOMRT_BUS_OK;
}
