/* For the model: an NIU's state, and the requests that it has on their way. */
#ifndef ATOMRT_BUS_NOC_TRAFFIC_H
#define ATOMRT_BUS_NOC_TRAFFIC_H

#include "bus/model.h"
#include "registers.h"

struct buffer {
    uint32_t registers[BUFFER_WORDS];
    uint32_t reads_until_sent; /* busy while not 0 */

    /* An atomic's responses on their way. A new request from this buffer pushes them home. */
    uint32_t reads_until_answered, responses, result, return_slot, transaction_id;
};

/* It has arrived once `control` is 0. The NIU's next write pushes it home. */
struct write {
    uint32_t control, source, destination, length, corners, transaction_id;
    uint32_t reads_until_next_step, acknowledgements;
};

struct niu {
    struct buffer buffers[BUFFER_COUNT];
    struct write write;
    uint32_t settings, responses_received, acknowledgements_received, sent[2];
    uint8_t outstanding[TRANSACTION_IDS];
};

struct OVERLAY state {
    struct niu nius[NIU_COUNT];
    unsigned quirks;
};
MUST_FIT(struct state, ((struct atomrt_noc_model *)0)->opaque);

INLINE struct state *state_of(struct atomrt_noc_model *model)
{
    return (struct state *)model->opaque;
}

INLINE uint32_t misuse(struct atomrt_noc_model *model, const char *what)
{
    if (!model->misuse)
        model->misuse = what;
    return 0;
}

INLINE uint32_t *own_word(struct atomrt_noc_model *model, uint32_t address)
{
    uint32_t *word =
        address % 4 ? NULL : (uint32_t *)locate(model->tiles, model->tiles->address + address, 4);
    if (!word)
        misuse(model, "an address is neither a register nor an aligned word of this tile's L1");
    return word;
}

INLINE uint32_t transaction_id_of(const struct buffer *buffer)
{
    return buffer->registers[PACKET_TAG / 4] >> TAG_SHIFT & (TRANSACTION_IDS - 1);
}

/* The time of one register read. */
HIDDEN void atomrt_noc_model_pass_time(struct atomrt_noc_model *model, struct niu *niu);

#endif
