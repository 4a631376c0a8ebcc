/* An AXI subordinate. It takes AW and W in either order, and answers different IDs in any. */
#include "effects.h"
#include "rules.h"
#include "subordinate.h"

struct response {
    struct atomrt_axi_aw aw; /* for a read too */
    unsigned char old[LARGEST_VALUE];
    uint8_t size, b_response, r_response;
    bool owes_b;
    uint16_t r_beats, r_beats_sent;
};

struct OVERLAY state {
    struct atomrt_axi_aw aw;
    bool has_aw;
    bool has_last_beat;
    unsigned beat_count;
    struct atomrt_axi_w beats[ATOMRT_AXI_MOST_BEATS];
    unsigned response_count;
    struct response responses[ATOMRT_AXI_MOST_IDS];
    bool has_declaration;
    struct features features;
    struct monitor monitors[MONITORS];
};
MUST_FIT(struct state, ((struct atomrt_axi_model *)0)->opaque);

static struct state *state_of(void *model)
{
    return (struct state *)((struct atomrt_axi_model *)model)->opaque;
}

static bool is_declared(const struct state *state, const struct atomrt_axi_aw *aw, unsigned size)
{
    const struct features *features = &state->features;
    if (!state->has_declaration)
        return aw->atop;
    return size & (aw->atop   ? atomic_sizes(features, aw->atop)
                   : aw->lock ? features->exclusive_sizes
                              : features->plain_sizes);
}

/* `beats` is null for a read. */
static enum atomrt_axi_rule check(struct atomrt_axi_model *model, const struct atomrt_axi_aw *aw,
                                  const struct atomrt_axi_w *beats, unsigned *size)
{
    const struct state *state = state_of(model);
    uint32_t ids[ATOMRT_AXI_MOST_IDS];
    for (unsigned i = 0; i < state->response_count; i++)
        ids[i] = state->responses[i].aw.id;
    struct atomrt_axi_interface interface = {model->bus_bytes, model->id_bits, ids,
                                             state->response_count};
    enum atomrt_axi_rule rule = check_aw(&interface, aw, !beats || state->has_declaration, size);
    if (rule == ATOMRT_AXI_LEGAL && beats)
        rule = check_w(model->bus_bytes, aw, bytes_on_w(aw->atop, *size), beats, state->beat_count);
    return rule == ATOMRT_AXI_LEGAL && !is_declared(state, aw, *size) ? ATOMRT_AXI_RULE_UNDECLARED
                                                                      : rule;
}

static void serve_read(struct state *state, unsigned char *object, struct response *response)
{
    unsigned size = response->size;
    unsigned piece = state->features.plain_sizes / 2 + 1;
    read_pieces(object, size, piece < size ? piece : size, response->old);
    if (!response->aw.lock)
        return;
    struct monitor *monitor = &state->monitors[response->aw.id % MONITORS];
    monitor->object = object;
    monitor->id = response->aw.id;
    monitor->size = size;
    copy_bytes(monitor->value, response->old, size);
    response->r_response = ATOMRT_AXI_EXOKAY;
}

static void serve_write(struct atomrt_axi_model *model, unsigned char *object,
                        struct response *response)
{
    struct state *state = state_of(model);
    const struct atomrt_axi_aw *aw = &response->aw;
    struct monitor *monitor = &state->monitors[aw->id % MONITORS];
    struct atomrt_axi_request request;
    unsigned size = response->size;
    unsigned strobes = 0;
    decode_request(model->bus_bytes, aw, size, state->beats, &request);
    for (unsigned i = 0; i < size; i++) {
        struct position at = position_of(aw->addr, size, i, model->bus_bytes);
        strobes |= (unsigned)is_strobed(&state->beats[at.beat], at.lane) << i;
    }
    if (aw->atop)
        execute_atomic(object, &request, response->old);
    else if (!aw->lock)
        write_plainly(object, size, request.operand, strobes);
    else if (monitor->object == object && monitor->id == aw->id && monitor->size == size &&
             write_if_unchanged(object, size, monitor->value, request.operand, strobes))
        response->b_response = ATOMRT_AXI_EXOKAY;
    else
        return;
    clear_monitors_of(state->monitors, object, size);
}

static void respond(struct atomrt_axi_model *model, const struct atomrt_axi_aw *aw, bool is_read)
{
    struct state *state = state_of(model);
    unsigned size = 0;
    enum atomrt_axi_rule rule = check(model, aw, is_read ? NULL : state->beats, &size);
    if (model->broken_rule == ATOMRT_AXI_LEGAL)
        model->broken_rule = rule;

    struct response *response = &state->responses[state->response_count++];
    clear_bytes(response, sizeof *response);
    response->aw = *aw;
    response->owes_b = !is_read;
    response->r_beats = (uint16_t)(is_read ? aw->len + 1U : atomrt_axi_r_beats(aw));
    unsigned char *object =
        rule == ATOMRT_AXI_LEGAL ? locate(&model->memory, aw->addr, size) : NULL;
    if (!object) {
        response->b_response = response->r_response =
            rule == ATOMRT_AXI_LEGAL ? ATOMRT_AXI_DECERR : ATOMRT_AXI_SLVERR;
    } else if ((!is_read && model->b_error) || ((is_read || aw->atop) && model->r_error)) {
        response->b_response = model->b_error;
        response->r_response = model->r_error;
    } else {
        response->size = (uint8_t)size;
        if (is_read)
            serve_read(state, object, response);
        else
            serve_write(model, object, response);
    }
}

static void respond_if_complete(struct atomrt_axi_model *model)
{
    struct state *state = state_of(model);
    if (!state->has_aw || !state->has_last_beat)
        return;
    respond(model, &state->aw, false);
    state->has_aw = state->has_last_beat = false;
    state->beat_count = 0;
}

EXPORT bool atomrt_axi_model_aw(void *model, const struct atomrt_axi_aw *aw)
{
    struct state *state = state_of(model);
    if (state->has_aw || state->response_count == ATOMRT_AXI_MOST_IDS ||
        stalls(&((struct atomrt_axi_model *)model)->shuffle))
        return false;
    copy_bytes(&state->aw, aw, sizeof *aw);
    state->has_aw = true;
    respond_if_complete(model);
    return true;
}

EXPORT bool atomrt_axi_model_w(void *model, const struct atomrt_axi_w *w)
{
    struct state *state = state_of(model);
    if (state->has_last_beat || stalls(&((struct atomrt_axi_model *)model)->shuffle))
        return false;
    state->beats[state->beat_count++] = *w;
    state->has_last_beat = w->last || state->beat_count == ATOMRT_AXI_MOST_BEATS;
    respond_if_complete(model);
    return true;
}

EXPORT bool atomrt_axi_model_ar(void *model, const struct atomrt_axi_ar *ar)
{
    struct state *state = state_of(model);
    /* A write whose address has been taken has a claim on the last response. */
    if (state->response_count + state->has_aw >= ATOMRT_AXI_MOST_IDS ||
        stalls(&((struct atomrt_axi_model *)model)->shuffle))
        return false;
    respond(model,
            &(struct atomrt_axi_aw){ar->addr, ar->id, 0, ar->len, ar->size, ar->burst, ar->lock, 0,
                                    ar->idunq},
            true);
    return true;
}

static bool owes_r(const struct response *response)
{
    return response->r_beats_sent < response->r_beats;
}

static struct response *pick(struct atomrt_axi_model *model, bool for_b)
{
    struct state *state = state_of(model);
    if (state->response_count == 0 || stalls(&model->shuffle))
        return NULL;
    unsigned first = shuffled(&model->shuffle, state->response_count);
    for (unsigned i = 0; i < state->response_count; i++) {
        struct response *response = &state->responses[(first + i) % state->response_count];
        if (for_b ? response->owes_b : owes_r(response))
            return response;
    }
    return NULL;
}

static void retire_if_done(struct state *state, struct response *response)
{
    if (!response->owes_b && !owes_r(response))
        *response = state->responses[--state->response_count];
}

EXPORT bool atomrt_axi_model_b(void *model, struct atomrt_axi_b *b)
{
    struct response *response = pick(model, true);
    if (!response)
        return false;
    b->id = response->aw.id;
    b->resp = response->b_response;
    response->owes_b = false;
    retire_if_done(state_of(model), response);
    return true;
}

EXPORT bool atomrt_axi_model_r(void *model, struct atomrt_axi_r *r)
{
    struct response *response = pick(model, false);
    if (!response)
        return false;
    *r = (struct atomrt_axi_r){
        .id = response->aw.id, .resp = response->r_response, .idunq = response->aw.idunq};
    for (unsigned i = 0; i < response->size; i++) {
        struct position at = position_of(response->aw.addr, response->size, i,
                                         ((struct atomrt_axi_model *)model)->bus_bytes);
        if (at.beat == response->r_beats_sent)
            r->data[at.lane] = response->old[i];
    }
    response->r_beats_sent++;
    r->last = !owes_r(response);
    retire_if_done(state_of(model), response);
    return true;
}

EXPORT struct atomrt_axi_config atomrt_axi_model_config(struct atomrt_axi_model *model)
{
    return (struct atomrt_axi_config){.aw = atomrt_axi_model_aw,
                                      .w = atomrt_axi_model_w,
                                      .b = atomrt_axi_model_b,
                                      .r = atomrt_axi_model_r,
                                      .context = model,
                                      .atomic_transactions = true,
                                      .bus_bytes = model->bus_bytes,
                                      .id_bits = model->id_bits};
}

EXPORT enum atomrt_bus_status
atomrt_axi_model_declare(struct atomrt_axi_model *model,
                         const struct atomrt_axi_subordinate *subordinate)
{
    struct state *state = state_of(model);
    if (!take_declaration(&state->features, subordinate))
        return ATOMRT_BUS_INVALID;
    state->has_declaration = true;
    return ATOMRT_BUS_OK;
}
