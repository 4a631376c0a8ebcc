/*
 * How the model's requests travel and take effect. Words are in the CPU's byte order, and a command
 * on a whole line is atomic word by word.
 */
#include "traffic.h"

#include "effects.h"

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
    uint32_t tile = tile_of(model->tiles[index].address);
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

/* In aligned units of 16 bytes, each of which is atomic. */
static void copy_units(unsigned char *to, unsigned char *from, uint32_t address, uint32_t length)
{
    for (uint32_t done = 0, size; done < length; done += size) {
        unsigned char unit[16];
        size = 16 - (address + done) % 16;
        size = size < length - done ? size : length - done;
        host_load(size, from + done, unit, __ATOMIC_SEQ_CST);
        host_store(size, to + done, unit, __ATOMIC_SEQ_CST);
    }
}

static void deliver(struct atomrt_noc_model *model, struct write *write)
{
    unsigned char *from =
        locate(model->tiles, model->tiles->address + write->source, write->length);
    for (size_t i = 0; from && write->control && i < model->tile_count; i++) {
        unsigned char *to =
            locate(&model->tiles[i], model->tiles[i].address + write->destination, write->length);
        if (to && is_recipient(model, i, write->control, write->corners)) {
            copy_units(to, from, write->destination, write->length);
            write->acknowledgements += (write->control & WANTS_RESPONSE) != 0;
        }
    }
    write->control = 0;
}

/* A multicast counted as one request, but each recipient's answer counts against it. */
static void acknowledge(struct niu *niu, uint32_t count)
{
    niu->write.acknowledgements -= count;
    niu->acknowledgements_received += count;
    niu->outstanding[niu->write.transaction_id] -= (uint8_t)count;
}

static const char *fault_in(struct atomrt_noc_model *model, const uint32_t *registers)
{
    enum {
        KNOWN_FLAGS = WANTS_RESPONSE | IS_BROADCAST | HAS_STATIC_CHANNEL | RESERVES_PATH |
                      7 << CHANNEL_SHIFT | IS_Y_MAJOR | INCLUDES_SENDER
    };
    const struct layout *layout = layout_of(model->chip);
    uint32_t control = registers[CONTROL / 4];
    uint32_t type = control & ~(uint32_t)KNOWN_FLAGS;
    if (type == IS_WRITE)
        return (registers[TARGET_LO / 4] ^ registers[RETURN_LO / 4]) % 16 == 0 &&
                       locate(model->tiles, model->tiles->address + registers[TARGET_LO / 4],
                              registers[COMMAND / 4])
                   ? NULL
                   : "a write's source is outside this tile's L1, or not aligned like its "
                     "destination";
    if (type != IS_ATOMIC)
        return "CTRL asks for something other than a plain atomic or write";
    if (!atomrt_noc_is_documented(model->chip, registers[COMMAND / 4], registers[TARGET_LO / 4]))
        return "AT_LEN_BE is undocumented, or does not match the target address";
    if (!(control & WANTS_RESPONSE))
        return model->chip == ATOMRT_NOC_BLACKHOLE &&
                       (state_of(model)->quirks & ATOMRT_NOC_POSTED_ATOMICS_HANG)
                   ? "a posted atomic may hang a Blackhole"
                   : NULL;
    if (registers[layout->return_tile / 4] >> layout->tile_shift != tile_of(model->tiles->address))
        return "the return address is not in this tile";
    return NULL;
}

/* In a write, the target is the source, and the return address is where the data goes. */
static void depart_as_write(struct atomrt_noc_model *model, struct niu *niu,
                            const struct buffer *buffer)
{
    enum { FLIT = 32 };
    const struct layout *layout = layout_of(model->chip);
    struct write *write = &niu->write;
    deliver(model, write);
    acknowledge(niu, write->acknowledgements);
    write->control = buffer->registers[CONTROL / 4];
    write->source = buffer->registers[TARGET_LO / 4];
    write->destination = buffer->registers[RETURN_LO / 4];
    write->length = buffer->registers[COMMAND / 4];
    write->corners = buffer->registers[layout->return_tile / 4] >> layout->tile_shift;
    write->transaction_id = transaction_id_of(buffer);
    write->reads_until_next_step = (model->latency + 1) * (write->length / FLIT + 1);
}

/* Packets keep their order only on one route and one static channel. */
static bool follows(const struct write *write, uint32_t control, uint32_t corners)
{
    enum { ROUTE = HAS_STATIC_CHANNEL | 7 << CHANNEL_SHIFT | IS_BROADCAST | IS_Y_MAJOR };
    return (control & HAS_STATIC_CHANNEL) && ((control ^ write->control) & ROUTE) == 0 &&
           corners == write->corners;
}

static void depart_as_atomic(struct atomrt_noc_model *model, struct niu *niu, struct buffer *buffer)
{
    const struct layout *layout = layout_of(model->chip);
    const uint32_t *registers = buffer->registers;
    uint32_t control = registers[CONTROL / 4];
    uint32_t address = registers[TARGET_LO / 4];
    uint32_t corners = registers[layout->target_tile / 4] >> layout->tile_shift;
    bool wants_response = control & WANTS_RESPONSE;
    if (follows(&niu->write, control, corners))
        deliver(model, &niu->write);
    buffer->transaction_id = transaction_id_of(buffer);
    buffer->return_slot = registers[RETURN_LO / 4];
    buffer->reads_until_answered = model->latency + 1;
    niu->sent[!wants_response]++;
    /* A request that reaches no memory is never answered. */
    for (size_t i = 0; i < model->tile_count; i++) {
        unsigned char *line =
            locate(&model->tiles[i], model->tiles[i].address + (address & ~15U), 16);
        if (line && is_recipient(model, i, control, corners)) {
            buffer->result =
                execute(line, address, registers[COMMAND / 4], registers[layout->data / 4]);
            buffer->responses += wants_response;
        }
    }
}

static void depart(struct atomrt_noc_model *model, struct niu *niu, struct buffer *buffer)
{
    const char *fault = fault_in(model, buffer->registers);
    answer(model, niu, buffer);
    if (fault)
        misuse(model, fault);
    else if (buffer->registers[CONTROL / 4] & IS_WRITE)
        depart_as_write(model, niu, buffer);
    else
        depart_as_atomic(model, niu, buffer);
}

void atomrt_noc_model_pass_time(struct atomrt_noc_model *model, struct niu *niu)
{
    struct write *write = &niu->write;
    if (write->reads_until_next_step && --write->reads_until_next_step == 0) {
        if (write->control)
            deliver(model, write);
        else if (write->acknowledgements)
            acknowledge(niu, 1);
        write->reads_until_next_step = write->acknowledgements ? model->latency + 1 : 0;
    }
    for (struct buffer *buffer = niu->buffers; buffer < niu->buffers + BUFFER_COUNT; buffer++) {
        if (buffer->reads_until_sent && --buffer->reads_until_sent == 0)
            depart(model, niu, buffer);
        if (buffer->reads_until_answered && --buffer->reads_until_answered == 0)
            answer(model, niu, buffer);
    }
}
