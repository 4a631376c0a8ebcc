/*
 * One tile's two NIUs, and the L1 of the tiles they reach. Time passes with each register read.
 * Words are in the CPU's byte order, and a command on a whole line is atomic word by word.
 */
#include "bus/model.h"
#include "effects.h"

enum { BUFFER_WORDS = BROADCAST_EXCLUDE / 4 + 1 };

struct buffer {
    uint32_t registers[BUFFER_WORDS];
    uint32_t reads_until_sent; /* busy while not 0 */

    /* Responses on their way. A new request from this buffer pushes them home. */
    uint32_t reads_until_answered, responses, result, return_slot, transaction_id;
};

struct niu {
    struct buffer buffers[BUFFER_COUNT];
    uint32_t settings, responses_received, sent[2];
    uint8_t outstanding[TRANSACTION_IDS];
};

struct OVERLAY state {
    struct niu nius[NIU_COUNT];
};
MUST_FIT(struct state, ((struct atomrt_noc_model *)0)->opaque);

static uint32_t misuse(struct atomrt_noc_model *model, const char *what)
{
    if (!model->misuse)
        model->misuse = what;
    return 0;
}

static uint32_t tile_of(const struct atomrt_model_memory *tile)
{
    return (uint32_t)(tile->address >> 32 & COORDINATE_MASK) | (uint32_t)(tile->address >> 40)
                                                                   << COORDINATE_BITS;
}

static uint32_t *own_word(struct atomrt_noc_model *model, uint32_t address)
{
    uint32_t *word =
        address % 4 ? NULL : (uint32_t *)locate(model->tiles, model->tiles->address + address, 4);
    if (!word)
        misuse(model, "an address is neither a register nor an aligned word of this tile's L1");
    return word;
}

/* Returns the old word at the target address. */
static uint32_t execute(unsigned char *line, uint32_t address, uint32_t command, uint32_t data)
{
    uint32_t result = 0;
    for (unsigned index = 0; index < 4; index++, line += 4) {
        uint32_t old;
        uint32_t next;
        host_load(4, line, &old, __ATOMIC_SEQ_CST);
        do
            next = effect_on_word(command, data, index, old);
        while (next != old && !host_cas(4, line, &old, &next, __ATOMIC_SEQ_CST, __ATOMIC_SEQ_CST));
        if (index == address / 4 % 4)
            result = old;
    }
    return result;
}

/* The NoC is a torus, so a range may wrap around. */
static bool is_in_range(uint32_t tile, uint32_t start, uint32_t end, unsigned shift)
{
    return (((tile >> shift) - (start >> shift)) & COORDINATE_MASK) <=
           (((end >> shift) - (start >> shift)) & COORDINATE_MASK);
}

static bool is_recipient(const struct atomrt_noc_model *model, size_t index, uint32_t control,
                         uint32_t corners)
{
    uint32_t tile = tile_of(&model->tiles[index]);
    uint32_t start = control & IS_BROADCAST ? corners >> TILE_BITS : corners;
    if (index == 0 && (control & IS_BROADCAST) && !(control & INCLUDES_SENDER))
        return false;
    return is_in_range(tile, start, corners, 0) &&
           is_in_range(tile, start, corners, COORDINATE_BITS);
}

static void answer(struct atomrt_noc_model *model, struct niu *niu, struct buffer *buffer)
{
    uint32_t *slot = buffer->responses ? own_word(model, buffer->return_slot) : NULL;
    if (slot)
        *slot = buffer->result;
    niu->responses_received += buffer->responses;
    niu->outstanding[buffer->transaction_id] -= (uint8_t)buffer->responses;
    buffer->responses = 0;
}

static const char *fault_in(const struct atomrt_noc_model *model, const uint32_t *registers)
{
    enum {
        KNOWN_BITS = IS_ATOMIC | WANTS_RESPONSE | IS_BROADCAST | HAS_STATIC_CHANNEL |
                     RESERVES_PATH | 7 << CHANNEL_SHIFT | IS_Y_MAJOR | INCLUDES_SENDER
    };
    const struct layout *layout = layout_of(model->chip);
    uint32_t control = registers[CONTROL / 4];
    if (!(control & IS_ATOMIC) || (control & ~(uint32_t)KNOWN_BITS))
        return "CTRL asks for something other than a plain atomic";
    if (!atomrt_noc_is_documented(model->chip, registers[COMMAND / 4], registers[TARGET_LO / 4]))
        return "AT_LEN_BE is undocumented, or does not match the target address";
    if ((control & WANTS_RESPONSE) &&
        registers[layout->return_tile / 4] >> layout->tile_shift != tile_of(model->tiles))
        return "the return address is not in this tile";
    return NULL;
}

static void depart(struct atomrt_noc_model *model, struct niu *niu, struct buffer *buffer)
{
    const struct layout *layout = layout_of(model->chip);
    const uint32_t *registers = buffer->registers;
    uint32_t control = registers[CONTROL / 4];
    uint32_t address = registers[TARGET_LO / 4];
    bool wants_response = control & WANTS_RESPONSE;
    answer(model, niu, buffer);
    buffer->transaction_id = registers[PACKET_TAG / 4] >> TAG_SHIFT & (TRANSACTION_IDS - 1);
    buffer->return_slot = registers[RETURN_LO / 4];
    buffer->reads_until_answered = model->latency + 1;
    niu->sent[!wants_response]++;
    niu->outstanding[buffer->transaction_id] += wants_response;
    if (fault_in(model, registers)) {
        misuse(model, fault_in(model, registers));
        return;
    }
    /* A request that reaches no memory is never answered. */
    for (size_t i = 0; i < model->tile_count; i++) {
        unsigned char *line =
            locate(&model->tiles[i], model->tiles[i].address + (address & ~15U), 16);
        if (line && is_recipient(model, i, control,
                                 registers[layout->target_tile / 4] >> layout->tile_shift)) {
            buffer->result =
                execute(line, address, registers[COMMAND / 4], registers[layout->data / 4]);
            buffer->responses += wants_response;
        }
    }
}

static void pass_time(struct atomrt_noc_model *model, struct niu *niu)
{
    for (struct buffer *buffer = niu->buffers; buffer < niu->buffers + BUFFER_COUNT; buffer++) {
        if (buffer->reads_until_sent && --buffer->reads_until_sent == 0)
            depart(model, niu, buffer);
        if (buffer->reads_until_answered && --buffer->reads_until_answered == 0)
            answer(model, niu, buffer);
    }
}

/* Null for an address outside the NIUs. */
static struct niu *niu_at(struct atomrt_noc_model *model, uint32_t address)
{
    uint32_t index = (address - NIU_BASE) / NIU_STRIDE;
    return index < NIU_COUNT && address % 4 == 0 ? &((struct state *)model->opaque)->nius[index]
                                                 : NULL;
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

EXPORT uint32_t atomrt_noc_model_read(void *model, uint32_t address)
{
    struct atomrt_noc_model *self = model;
    const struct layout *layout = layout_of(self->chip);
    struct niu *niu = niu_at(self, address);
    if (!niu)
        return own_word(self, address) ? *own_word(self, address) : 0;
    pass_time(self, niu);
    uint32_t offset = address % NIU_STRIDE;
    const struct buffer *buffer = buffer_at(self, niu, &offset);
    if (buffer)
        return offset == layout->send ? buffer->reads_until_sent != 0
                                      : buffer->registers[offset / 4];
    if (offset == layout->node_id || offset == layout->logical_id)
        return tile_of(self->tiles);
    if (offset - OUTSTANDING < 4 * TRANSACTION_IDS)
        return niu->outstanding[(offset - OUTSTANDING) / 4];
    switch (offset) {
    case NIU_CONFIG: return niu->settings;
    case RESPONSES_RECEIVED: return niu->responses_received;
    case NONPOSTED_SENT: return niu->sent[0];
    case POSTED_SENT: return niu->sent[1];
    default: return misuse(self, "an unknown register was read");
    }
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
    if (buffer && buffer->reads_until_sent)
        misuse(self, "a buffer was written while it was busy");
    else if (buffer && offset == layout->send)
        buffer->reads_until_sent = value & 1 ? self->latency + 1 : 0;
    else if (buffer)
        buffer->registers[offset / 4] = value;
    else if (offset == NIU_CONFIG)
        niu->settings = value;
    else if (offset != layout->clear_outstanding)
        misuse(self, "an unknown register was written");
    for (unsigned id = 0; !buffer && offset == layout->clear_outstanding && id < TRANSACTION_IDS;
         id++)
        if (value >> id & 1)
            niu->outstanding[id] = 0;
}

EXPORT struct atomrt_noc_config atomrt_noc_model_config(struct atomrt_noc_model *model)
{
    return (struct atomrt_noc_config){.read = atomrt_noc_model_read,
                                      .write = atomrt_noc_model_write,
                                      .context = model,
                                      .chip = model->chip,
                                      .return_slot = (uint32_t)model->tiles->size - 4};
}
