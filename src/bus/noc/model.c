/* The registers of one tile's two NIUs. Time passes with each register read. */
#include "traffic.h"

/* Null for an address outside the NIUs. */
static struct niu *niu_at(struct atomrt_noc_model *model, uint32_t address)
{
    uint32_t index = (address - NIU_BASE) / NIU_STRIDE;
    return index < NIU_COUNT && address % 4 == 0 ? &state_of(model)->nius[index] : NULL;
}

/* Null unless the offset is a buffer's register. `*offset` becomes the one within the buffer. */
static struct buffer *buffer_at(const struct atomrt_noc_model *model, struct niu *niu,
                                uint32_t *offset)
{
    const struct layout *layout = layout_of(model->chip);
    uint32_t index = *offset / layout->buffer_stride;
    uint32_t within = *offset % layout->buffer_stride;
    if (index >= BUFFER_COUNT ||
        !(within == layout->send || (within < layout->send && within < 4 * BUFFER_WORDS)))
        return NULL;
    *offset = within;
    return &niu->buffers[index];
}

static void check_against_simulator(struct atomrt_noc_model *model, bool is_missing)
{
    if (is_missing && (state_of(model)->quirks & ATOMRT_NOC_SIMULATOR_REGISTERS))
        misuse(model, "Tenstorrent's simulator stops at this register access");
}

static bool is_command_upper(const struct atomrt_noc_model *model, uint32_t offset)
{
    return model->chip == ATOMRT_NOC_BLACKHOLE && offset == COMMAND_UPPER;
}

EXPORT uint32_t atomrt_noc_model_read(void *model, uint32_t address)
{
    struct atomrt_noc_model *self = model;
    const struct layout *layout = layout_of(self->chip);
    struct niu *niu = niu_at(self, address);
    if (!niu)
        return own_word(self, address) ? *own_word(self, address) : 0;
    atomrt_noc_model_pass_time(self, niu);
    uint32_t offset = address % NIU_STRIDE;
    const struct buffer *buffer = buffer_at(self, niu, &offset);
    check_against_simulator(self,
                            buffer ? is_command_upper(self, offset) || offset == BROADCAST_EXCLUDE
                                   : offset == NONPOSTED_SENT);
    if (buffer)
        return offset == layout->send ? buffer->reads_until_sent != 0
                                      : buffer->registers[offset / 4];
    if (offset == layout->node_id || offset == layout->logical_id)
        return tile_of(self->tiles->address);
    if (offset - OUTSTANDING < 4 * TRANSACTION_IDS)
        return niu->outstanding[(offset - OUTSTANDING) / 4];
    switch (offset) {
    case NIU_CONFIG: return niu->settings;
    case RESPONSES_RECEIVED: return niu->responses_received;
    case ACKNOWLEDGEMENTS_RECEIVED: return niu->acknowledgements_received;
    case NONPOSTED_SENT: return niu->sent[0];
    case POSTED_SENT: return niu->sent[1];
    default: return misuse(self, "an unknown register was read");
    }
}

static void send(const struct atomrt_noc_model *model, struct niu *niu, struct buffer *buffer)
{
    buffer->reads_until_sent = model->latency + 1;
    niu->outstanding[transaction_id_of(buffer)] +=
        (buffer->registers[CONTROL / 4] & WANTS_RESPONSE) != 0;
}

static void clear_outstanding(struct atomrt_noc_model *model, struct niu *niu, uint32_t ids)
{
    check_against_simulator(model, ids != (1U << TRANSACTION_IDS) - 1);
    for (unsigned id = 0; id < TRANSACTION_IDS; id++)
        if (ids >> id & 1)
            niu->outstanding[id] = 0;
}

EXPORT void atomrt_noc_model_write(void *model, uint32_t address, uint32_t value)
{
    struct atomrt_noc_model *self = model;
    const struct layout *layout = layout_of(self->chip);
    struct niu *niu = niu_at(self, address);
    if (!niu) {
        if (own_word(self, address))
            *own_word(self, address) = value;
        return;
    }
    uint32_t offset = address % NIU_STRIDE;
    struct buffer *buffer = buffer_at(self, niu, &offset);
    check_against_simulator(self, buffer && is_command_upper(self, offset));
    if (buffer && buffer->reads_until_sent)
        misuse(self, "a buffer was written while it was busy");
    else if (buffer && offset != layout->send)
        buffer->registers[offset / 4] = value;
    else if (buffer && (value & 1))
        send(self, niu, buffer);
    else if (offset == NIU_CONFIG)
        niu->settings = value;
    else if (offset == layout->clear_outstanding)
        clear_outstanding(self, niu, value);
    else if (!buffer)
        misuse(self, "an unknown register was written");
}

EXPORT void atomrt_noc_model_set_quirks(struct atomrt_noc_model *model, unsigned quirks)
{
    state_of(model)->quirks = quirks;
}

EXPORT struct atomrt_noc_config atomrt_noc_model_config(struct atomrt_noc_model *model)
{
    return (struct atomrt_noc_config){.read = atomrt_noc_model_read,
                                      .write = atomrt_noc_model_write,
                                      .context = model,
                                      .chip = model->chip,
                                      .return_slot = (uint32_t)model->tiles->size - 4};
}
