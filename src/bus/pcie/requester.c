/*
 * Each thread's request has its own tag, and whichever thread polls delivers everyone's
 * completions.
 */
#include "atomrt/pcie.h"

#include "bus/driver.h"

struct OVERLAY requester {
    struct bus bus;
    bool (*send)(void *context, const unsigned char *tlp, size_t length);
    size_t (*receive)(void *context, unsigned char *tlp);
    struct atomrt_pcie_header header;
    unsigned tag_count;
    unsigned next_tag;
    struct mailbox boxes[ATOMRT_PCIE_MOST_TAGS];
};
MUST_FIT(struct requester, struct atomrt_pcie);

struct job {
    struct atomrt_pcie_request request;
    struct mailbox *box;
    void *old;
};

static void deliver(struct requester *self, const unsigned char *tlp, size_t length)
{
    struct atomrt_pcie_completion completion;
    enum atomrt_pcie_defect defect = atomrt_pcie_decode_completion(tlp, length, &completion);
    unsigned index = (unsigned)completion.header.tag - self->header.tag;
    /* What is not ours is dropped, as an unexpected completion is. */
    if (defect == ATOMRT_PCIE_TRUNCATED || defect == ATOMRT_PCIE_OTHER_TYPE ||
        index >= self->tag_count || completion.header.requester_id != self->header.requester_id ||
        self->boxes[index].state != BOX_WAITING)
        return;
    struct mailbox *box = &self->boxes[index];
    bool succeeded = completion.status == ATOMRT_PCIE_SUCCESS;
    box->state = BOX_ANSWERED;
    if (defect != ATOMRT_PCIE_WELL_FORMED || (succeeded && completion.size != box->size))
        box->status = ATOMRT_BUS_PROTOCOL;
    else if (!succeeded)
        box->status =
            completion.status == ATOMRT_PCIE_UR ? ATOMRT_BUS_UNSUPPORTED : ATOMRT_BUS_ABORTED;
    else if (completion.header.poisoned)
        box->status = ATOMRT_BUS_POISONED;
    else
        copy_bytes(box->old, completion.old, box->size);
}

static bool step(struct bus *bus, void *argument, enum atomrt_bus_status *status)
{
    struct requester *self = (struct requester *)bus;
    struct job *job = argument;
    unsigned char tlp[ATOMRT_PCIE_LONGEST_TLP];
    struct mailbox *box =
        job->box ? NULL : atomrt_bus_claim_mailbox(self->boxes, self->tag_count, &self->next_tag);
    if (box) {
        box->size = (unsigned char)job->request.size;
        job->request.header.tag = (uint16_t)(self->header.tag + (box - self->boxes));
        if (self->send(bus->context, tlp, atomrt_pcie_encode_request(&job->request, tlp)))
            job->box = box;
        else
            box->state = BOX_FREE;
    }
    /* Bounded, or a transport that never runs dry would keep the clock from being read. */
    for (size_t i = 0, length; i < self->tag_count && (length = self->receive(bus->context, tlp));
         i++)
        deliver(self, tlp, length);
    return atomrt_bus_collect(job->box, job->old, status);
}

static enum atomrt_bus_status transact(struct bus *bus, const struct transaction *transaction)
{
    struct job job;
    job.box = NULL;
    job.old = transaction->old;
    copy_bytes(&job.request.header, &((struct requester *)bus)->header, sizeof job.request.header);
    job.request.type = transaction->operation == ATOMRT_BUS_CAS   ? ATOMRT_PCIE_CAS
                       : transaction->operation == ATOMRT_BUS_ADD ? ATOMRT_PCIE_FETCH_ADD
                                                                  : ATOMRT_PCIE_SWAP;
    job.request.size = (unsigned)transaction->size;
    job.request.address = transaction->address;
    copy_bytes(job.request.operand, transaction->operand, transaction->size);
    copy_bytes(job.request.compare, transaction->compare, transaction->size);
    enum atomrt_bus_status status = atomrt_bus_poll(bus, step, &job);
    if (status == ATOMRT_BUS_TIMEOUT && job.box)
        atomrt_bus_raise(&job.box->is_abandoned);
    return status;
}

EXPORT enum atomrt_bus_status atomrt_pcie_init(struct atomrt_pcie *pcie,
                                               const struct atomrt_pcie_config *config)
{
    struct requester *self = (struct requester *)pcie;
    unsigned tag_count = config->tag_count ? config->tag_count : ATOMRT_PCIE_MOST_TAGS;
    atomrt_bus_prepare(&self->bus, sizeof *self, &config->limits, config->context);
    if (!config->send || !config->receive || tag_count > ATOMRT_PCIE_MOST_TAGS ||
        config->header.tag + tag_count > 1024 || config->header.traffic_class > 7 ||
        config->header.address_type > 2)
        return ATOMRT_BUS_INVALID;
    self->send = config->send;
    self->receive = config->receive;
    self->tag_count = tag_count;
    copy_bytes(&self->header, &config->header, sizeof self->header);

    unsigned char sizes = (config->completer_bits & ATOMRT_PCIE_32 ? 4 : 0) |
                          (config->completer_bits & ATOMRT_PCIE_64 ? 8 : 0);
    self->bus.transact = transact;
    self->bus.sizes[ATOMRT_BUS_SWAP] = sizes;
    /* FetchAdd carries the little-endian way, so a big-endian CPU adds by CAS. */
    self->bus.sizes[ATOMRT_BUS_ADD] = IS_LITTLE_ENDIAN ? sizes : 0;
    self->bus.sizes[ATOMRT_BUS_CAS] =
        sizes | (config->completer_bits & ATOMRT_PCIE_128_CAS ? 16 : 0);
    return ATOMRT_BUS_OK;
}
