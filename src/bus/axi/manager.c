/*
 * Each thread's transaction has its own ID. Every poll serves all four channels, because a
 * subordinate may want W before AW, or give R before it takes W. The request being sent lives in
 * the driver: a burst that has begun must be finished, even if its thread has timed out.
 */
#include "shape.h"

struct OVERLAY manager {
    struct bus bus;
    struct atomrt_axi_config config;
    unsigned next_id;

    struct atomrt_axi_request sending;
    struct atomrt_axi_aw aw;
    bool owes_aw;
    unsigned owed_w_beats;

    struct mailbox boxes[ATOMRT_AXI_MOST_IDS];
    struct awaited {
        uint8_t low_address;
        uint8_t r_beats;
        uint8_t r_beats_seen;
        bool b;
    } awaited[ATOMRT_AXI_MOST_IDS];
};
MUST_FIT(struct manager, struct atomrt_axi);

struct job {
    const struct atomrt_axi_request *request;
    struct mailbox *box;
    void *old;
};

static void start(struct manager *self, struct job *job)
{
    job->box = atomrt_bus_claim_mailbox(self->boxes, self->config.id_count, &self->next_id);
    if (!job->box)
        return;
    size_t index = (size_t)(job->box - self->boxes);
    copy_bytes(&self->sending, job->request, sizeof self->sending);
    atomrt_axi_encode_aw(job->request, self->config.bus_bytes, &self->aw);
    self->aw.id = self->config.first_id + (uint32_t)index;
    self->aw.idunq = self->config.has_idunq;
    self->owes_aw = true;
    self->owed_w_beats = self->aw.len + 1U;

    struct awaited *awaited = &self->awaited[index];
    awaited->low_address = (uint8_t)self->aw.addr;
    awaited->r_beats = (uint8_t)atomrt_axi_r_beats(&self->aw);
    awaited->r_beats_seen = 0;
    awaited->b = true;
    job->box->size = awaited->r_beats ? (unsigned char)job->request->size : 0;
}

static void send(struct manager *self)
{
    if (self->owes_aw && self->config.aw(self->bus.context, &self->aw))
        self->owes_aw = false;
    for (struct atomrt_axi_w w; self->owed_w_beats > 0; self->owed_w_beats--) {
        atomrt_axi_encode_w(&self->sending, self->config.bus_bytes,
                            self->aw.len + 1U - self->owed_w_beats, &w);
        if (!self->config.w(self->bus.context, &w))
            break;
    }
}

/* Null for a response that nobody awaits. */
static struct awaited *awaited_for(struct manager *self, uint32_t id)
{
    uint32_t index = id - self->config.first_id;
    return index < self->config.id_count && self->boxes[index].state == BOX_WAITING
               ? &self->awaited[index]
               : NULL;
}

/* The first error stands, and the ID stays taken until B and every R beat are in. */
static void note_response(struct manager *self, const struct awaited *awaited, unsigned response,
                          bool is_legal)
{
    /* PULP's adapter makes an atomic from exclusives, and passes their EXOKAY on. */
    static const enum atomrt_bus_status statuses[] = {ATOMRT_BUS_OK, ATOMRT_BUS_OK,
                                                      ATOMRT_BUS_ABORTED, ATOMRT_BUS_UNSUPPORTED};
    struct mailbox *box = &self->boxes[awaited - self->awaited];
    if (box->status == ATOMRT_BUS_OK)
        box->status =
            is_legal && response < COUNT_OF(statuses) ? statuses[response] : ATOMRT_BUS_PROTOCOL;
    if (!awaited->b && awaited->r_beats_seen == awaited->r_beats)
        box->state = BOX_ANSWERED;
}

static bool receive_b(struct manager *self)
{
    struct atomrt_axi_b b;
    if (!self->config.b(self->bus.context, &b))
        return false;
    struct awaited *awaited = awaited_for(self, b.id);
    if (awaited) {
        bool is_early = b.id == self->aw.id && (self->owes_aw || self->owed_w_beats);
        bool is_legal = awaited->b && !is_early;
        awaited->b = false;
        note_response(self, awaited, b.resp, is_legal);
    }
    return true;
}

static bool receive_r(struct manager *self)
{
    struct atomrt_axi_r r;
    if (!self->config.r(self->bus.context, &r))
        return false;
    struct awaited *awaited = awaited_for(self, r.id);
    if (!awaited)
        return true;
    bool is_due = awaited->r_beats_seen < awaited->r_beats;
    struct mailbox *box = &self->boxes[awaited - self->awaited];
    for (unsigned i = 0; is_due && i < box->size; i++) {
        struct position at =
            position_of(awaited->low_address, box->size, i, self->config.bus_bytes);
        if (at.beat == awaited->r_beats_seen)
            box->old[i] = r.data[at.lane];
    }
    awaited->r_beats_seen += is_due;
    note_response(self, awaited, r.resp,
                  is_due && r.last == (awaited->r_beats_seen == awaited->r_beats) &&
                      (r.idunq || !self->config.has_idunq));
    return true;
}

static bool step(struct bus *bus, void *argument, enum atomrt_bus_status *status)
{
    struct manager *self = (struct manager *)bus;
    struct job *job = argument;
    if (!job->box && !self->owes_aw && !self->owed_w_beats)
        start(self, job);
    send(self);
    /* Bounded, or a transport that never runs dry would keep the clock from being read. */
    for (unsigned i = 0; i < ATOMRT_AXI_MOST_BEATS; i++) {
        bool got_b = receive_b(self);
        if (!receive_r(self) && !got_b)
            break;
    }
    return atomrt_bus_collect(job->box, job->old, status);
}

EXPORT enum atomrt_bus_status
atomrt_axi_execute(struct atomrt_axi *axi, const struct atomrt_axi_request *request, void *old)
{
    struct manager *self = (struct manager *)axi;
    struct atomrt_axi_aw aw;
    if (!self->config.atomic_transactions ||
        !atomrt_axi_encode_aw(request, self->config.bus_bytes, &aw))
        return ATOMRT_BUS_REFUSED;
    struct job job = {request, NULL, old};
    enum atomrt_bus_status status = atomrt_bus_poll(&self->bus, step, &job);
    if (status == ATOMRT_BUS_TIMEOUT && job.box)
        atomrt_bus_raise(&job.box->is_abandoned);
    return status;
}

enum { LOAD = ATOMRT_AXI_LOAD | (IS_LITTLE_ENDIAN ? 0 : ATOMRT_AXI_BIG_ENDIAN) };

static const uint8_t atops[] = {
    [ATOMRT_BUS_SWAP] = ATOMRT_AXI_SWAP,        [ATOMRT_BUS_CAS] = ATOMRT_AXI_COMPARE,
    [ATOMRT_BUS_ADD] = LOAD | ATOMRT_AXI_ADD,   [ATOMRT_BUS_AND] = LOAD | ATOMRT_AXI_CLR,
    [ATOMRT_BUS_OR] = LOAD | ATOMRT_AXI_SET,    [ATOMRT_BUS_XOR] = LOAD | ATOMRT_AXI_EOR,
    [ATOMRT_BUS_MAX] = LOAD | ATOMRT_AXI_SMAX,  [ATOMRT_BUS_MIN] = LOAD | ATOMRT_AXI_SMIN,
    [ATOMRT_BUS_UMAX] = LOAD | ATOMRT_AXI_UMAX, [ATOMRT_BUS_UMIN] = LOAD | ATOMRT_AXI_UMIN};

static enum atomrt_bus_status transact(struct bus *bus, const struct transaction *transaction)
{
    struct atomrt_axi_request request;
    request.atop = atops[transaction->operation];
    request.size = (unsigned)transaction->size;
    request.address = transaction->address;
    copy_bytes(request.operand, transaction->operand, request.size);
    copy_bytes(request.compare, transaction->compare, request.size);
    /* CLR clears the bits that it is sent. */
    for (unsigned i = 0; transaction->operation == ATOMRT_BUS_AND && i < request.size; i++)
        request.operand[i] ^= 0xff;
    return atomrt_axi_execute((struct atomrt_axi *)bus, &request, transaction->old);
}

EXPORT enum atomrt_bus_status atomrt_axi_init(struct atomrt_axi *axi,
                                              const struct atomrt_axi_config *config)
{
    struct manager *self = (struct manager *)axi;
    atomrt_bus_prepare(&self->bus, sizeof *self, &config->limits, config->context);
    uint32_t last_id = config->id_bits < 32 ? (1U << config->id_bits) - 1 : UINT32_MAX;
    uint32_t spare_ids = last_id - config->first_id;
    unsigned most_ids = spare_ids < ATOMRT_AXI_MOST_IDS ? spare_ids + 1 : ATOMRT_AXI_MOST_IDS;
    if (!config->aw || !config->w || !config->b || !config->r || !is_bus_width(config->bus_bytes) ||
        config->first_id > last_id || config->id_count > most_ids)
        return ATOMRT_BUS_INVALID;
    copy_bytes(&self->config, config, sizeof *config);
    self->config.id_count = config->id_count ? config->id_count : most_ids;
    self->bus.transact = transact;
    for (size_t operation = 0; config->atomic_transactions && operation < COUNT_OF(atops);
         operation++)
        if (atops[operation])
            self->bus.sizes[operation] = 1 | 2 | 4 | 8 | (operation == ATOMRT_BUS_CAS ? 16 : 0);
    return ATOMRT_BUS_OK;
}
