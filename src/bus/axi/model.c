/* An AXI5 subordinate. It takes AW and W in either order, and answers different IDs in any. */
#include "bus/model.h"
#include "shape.h"

struct response {
    struct atomrt_axi_aw aw;
    unsigned char old[LARGEST_VALUE];
    uint8_t size, b_response, r_response;
    bool owes_b;
    uint16_t r_beats_sent;
};

struct OVERLAY state {
    struct atomrt_axi_aw aw;
    bool has_aw;
    bool has_last_beat;
    unsigned beat_count;
    struct atomrt_axi_w beats[ATOMRT_AXI_MOST_BEATS];
    unsigned response_count;
    struct response responses[ATOMRT_AXI_MOST_IDS];
};
MUST_FIT(struct state, ((struct atomrt_axi_model *)0)->opaque);

static struct state *state_of(void *model)
{
    return (struct state *)((struct atomrt_axi_model *)model)->opaque;
}

static void execute(unsigned char *object, const struct atomrt_axi_request *request,
                    unsigned char *old)
{
    static const enum operation operations[] = {OP_ADD, OP_AND, OP_XOR,  OP_OR,
                                                OP_MAX, OP_MIN, OP_UMAX, OP_UMIN};
    if (request->atop == ATOMRT_AXI_COMPARE) {
        compare_host(object, request->size, request->compare, request->operand, old);
        return;
    }
    enum operation operation =
        request->atop == ATOMRT_AXI_SWAP ? OP_SWAP : operations[request->atop & 7];
    bool big_endian = request->atop & ATOMRT_AXI_BIG_ENDIAN;
    uint64_t operand = to_number(request->operand, request->size, big_endian);
    update_host(object, request->size, big_endian, operation,
                operation == OP_AND ? ~operand : operand, old);
}

static void respond_if_complete(struct atomrt_axi_model *model)
{
    struct state *state = state_of(model);
    if (!state->has_aw || !state->has_last_beat)
        return;
    uint32_t ids[ATOMRT_AXI_MOST_IDS];
    for (unsigned i = 0; i < state->response_count; i++)
        ids[i] = state->responses[i].aw.id;
    struct atomrt_axi_interface interface = {model->bus_bytes, model->id_bits, ids,
                                             state->response_count};
    struct atomrt_axi_request request;
    enum atomrt_axi_rule rule =
        atomrt_axi_check(&interface, &state->aw, state->beats, state->beat_count, &request);
    if (model->broken_rule == ATOMRT_AXI_LEGAL)
        model->broken_rule = rule;

    struct response *response = &state->responses[state->response_count++];
    clear_bytes(response, sizeof *response);
    copy_bytes(&response->aw, &state->aw, sizeof state->aw);
    response->owes_b = true;
    unsigned char *object =
        rule == ATOMRT_AXI_LEGAL ? locate(&model->memory, request.address, request.size) : NULL;
    if (!object) {
        response->b_response = response->r_response =
            rule == ATOMRT_AXI_LEGAL ? ATOMRT_AXI_DECERR : ATOMRT_AXI_SLVERR;
    } else if (model->b_error || model->r_error) {
        response->b_response = model->b_error;
        response->r_response = model->r_error;
    } else {
        response->size = (uint8_t)request.size;
        execute(object, &request, response->old);
    }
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

static bool owes_r(const struct response *response)
{
    return response->r_beats_sent < atomrt_axi_r_beats(&response->aw);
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
