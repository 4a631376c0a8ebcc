/*
 * Each thread's transaction has its own ID. Every poll serves all the channels, because a
 * subordinate may want W before AW, or give R before it takes W. The request being sent lives in
 * the driver: a burst that has begun must be finished, even if its thread has timed out.
 */
#include "manager.h"

struct job {
    const struct transfer *transfer;
    struct mailbox *box;
    bool has_started;
    void *old;
};

static void start(struct manager *self, struct job *job)
{
    const struct transfer *transfer = job->transfer;
    if (!job->box)
        job->box = atomrt_bus_claim_mailbox(self->boxes, self->config.id_count, &self->next_id);
    if (!job->box)
        return;
    size_t index = (size_t)(job->box - self->boxes);
    job->has_started = true;
    job->box->state = BOX_WAITING;
    copy_bytes(&self->sending, transfer, sizeof self->sending);
    shape_request(&transfer->request, self->config.bus_bytes, &self->address);
    self->address.id = self->config.first_id + (uint32_t)index;
    self->address.idunq = self->config.has_idunq;
    self->address.lock = transfer->is_exclusive;
    self->owes_address = true;
    self->owed_w_beats = transfer->is_read ? 0 : self->address.len + 1U;

    struct awaited *awaited = &self->awaited[index];
    awaited->low_address = (uint8_t)self->address.addr;
    awaited->r_beats =
        (uint8_t)(transfer->is_read ? self->address.len + 1U : atomrt_axi_r_beats(&self->address));
    awaited->r_beats_seen = 0;
    awaited->b = !transfer->is_read;
    awaited->meaning_of_okay = !transfer->is_exclusive ? ATOMRT_BUS_OK
                               : transfer->is_read     ? ATOMRT_BUS_UNSUPPORTED
                                                       : ATOMRT_BUS_CONTENDED;
    job->box->size = awaited->r_beats ? (unsigned char)transfer->request.size : 0;
}

static bool send_address(const struct manager *self)
{
    const struct atomrt_axi_aw *aw = &self->address;
    if (!self->sending.is_read)
        return self->config.aw(self->bus.context, aw);
    return self->ar(self->bus.context, &(struct atomrt_axi_ar){aw->addr, aw->id, aw->len, aw->size,
                                                               aw->burst, aw->lock, aw->idunq});
}

static bool send_beat(const struct manager *self, unsigned beat)
{
    struct atomrt_axi_w w;
    shape_beat(&self->sending.request, self->sending.written_bytes, self->config.bus_bytes, beat,
               &w);
    return self->config.w(self->bus.context, &w);
}

static void send(struct manager *self)
{
    if (self->owes_address && send_address(self))
        self->owes_address = false;
    while (self->owed_w_beats && send_beat(self, self->address.len + 1U - self->owed_w_beats))
        self->owed_w_beats--;
}

/* Null for a response that nobody awaits. */
static struct awaited *awaited_for(struct manager *self, uint32_t id)
{
    uint32_t index = id - self->config.first_id;
    return index < self->config.id_count && self->boxes[index].state == BOX_WAITING
               ? &self->awaited[index]
               : NULL;
}

static enum atomrt_bus_status meaning_of(const struct awaited *awaited, unsigned response)
{
    switch (response) {
    case ATOMRT_AXI_OKAY: return (enum atomrt_bus_status)awaited->meaning_of_okay;
    /* For an atomic too: PULP's adapter makes one from exclusives, and passes their answer on. */
    case ATOMRT_AXI_EXOKAY: return ATOMRT_BUS_OK;
    case ATOMRT_AXI_SLVERR: return ATOMRT_BUS_ABORTED;
    case ATOMRT_AXI_DECERR: return ATOMRT_BUS_UNSUPPORTED;
    default: return ATOMRT_BUS_PROTOCOL;
    }
}

/* The first error stands, and the ID stays taken until B and every R beat are in. */
static void note_response(struct manager *self, const struct awaited *awaited, unsigned response,
                          bool is_legal)
{
    struct mailbox *box = &self->boxes[awaited - self->awaited];
    if (box->status == ATOMRT_BUS_OK)
        box->status = is_legal ? meaning_of(awaited, response) : ATOMRT_BUS_PROTOCOL;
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
        bool is_early = b.id == self->address.id && (self->owes_address || self->owed_w_beats);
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
    if (!job->has_started && !self->owes_address && !self->owed_w_beats)
        start(self, job);
    send(self);
    /* Bounded, or a transport that never runs dry would keep the clock from being read. */
    for (unsigned i = 0; i < ATOMRT_AXI_MOST_BEATS; i++) {
        bool got_b = receive_b(self);
        if (!receive_r(self) && !got_b)
            break;
    }
    if (!job->has_started || !atomrt_bus_collect(job->box, job->old, status))
        return false;
    /* A monitor knows a sequence by its ID, which no other thread may use in between. */
    if (job->transfer->is_exclusive && job->transfer->is_read && *status == ATOMRT_BUS_OK)
        job->box->state = BOX_ANSWERED;
    else
        job->box = NULL;
    return true;
}

enum atomrt_bus_status atomrt_axi_transfer(struct manager *self, const struct transfer *transfer,
                                           struct mailbox **held, void *old)
{
    struct job job = {transfer, *held, false, old};
    enum atomrt_bus_status status = atomrt_bus_poll(&self->bus, step, &job);
    *held = status == ATOMRT_BUS_OK ? job.box : NULL;
    if (status == ATOMRT_BUS_TIMEOUT && job.box)
        atomrt_bus_raise(&job.box->is_abandoned);
    return status;
}
