/* A PCIe completer. */
#include "bus/model.h"

struct OVERLAY queue {
    unsigned count;
    struct atomrt_pcie_completion completions[ATOMRT_PCIE_MOST_TAGS];
};
MUST_FIT(struct queue, ((struct atomrt_pcie_model *)0)->opaque);

/* Returns the error to log, or 0. */
static uint32_t execute(struct atomrt_pcie_model *model, const struct atomrt_pcie_request *request,
                        unsigned char *old)
{
    unsigned char *object = locate(&model->memory, request->address, request->size);
    if (model->egress_blocked)
        return ATOMRT_AER_EGRESS_BLOCKED;
    if (!(model->completer_bits & ATOMRT_PCIE_32 * (request->size / 4)))
        return ATOMRT_AER_UNSUPPORTED;
    if (request->header.poisoned)
        return ATOMRT_AER_POISONED;
    if (!object)
        return ATOMRT_AER_COMPLETER_ABORT;
    if (request->type == ATOMRT_PCIE_CAS)
        compare_host(object, request->size, request->compare, request->operand, old);
    else
        update_host(object, request->size, false,
                    request->type == ATOMRT_PCIE_SWAP ? OP_SWAP : OP_ADD,
                    to_number(request->operand, request->size, false), old);
    return 0;
}

EXPORT bool atomrt_pcie_model_send(void *model, const unsigned char *tlp, size_t length)
{
    struct atomrt_pcie_model *self = model;
    struct queue *queue = (struct queue *)self->opaque;
    if (queue->count == COUNT_OF(queue->completions) || stalls(&self->shuffle))
        return false;
    struct atomrt_pcie_request request;
    enum atomrt_pcie_defect defect = atomrt_pcie_decode_request(tlp, length, &request);
    if (defect != ATOMRT_PCIE_WELL_FORMED) {
        self->error_status |=
            defect == ATOMRT_PCIE_OTHER_TYPE ? ATOMRT_AER_UNSUPPORTED : ATOMRT_AER_MALFORMED;
        return true;
    }
    struct atomrt_pcie_completion *completion = &queue->completions[queue->count++];
    uint32_t error = execute(self, &request, completion->old);
    self->error_status |= error;
    copy_bytes(&completion->header, &request.header, sizeof request.header);
    completion->header.poisoned = completion->header.id_ordering = false;
    completion->header.address_type = 0;
    completion->completer_id = self->completer_id;
    completion->size = request.size;
    completion->status = !error                                ? ATOMRT_PCIE_SUCCESS
                         : error == ATOMRT_AER_COMPLETER_ABORT ? ATOMRT_PCIE_CA
                                                               : ATOMRT_PCIE_UR;
    return true;
}

EXPORT size_t atomrt_pcie_model_receive(void *model, unsigned char tlp[ATOMRT_PCIE_LONGEST_TLP])
{
    struct atomrt_pcie_model *self = model;
    struct queue *queue = (struct queue *)self->opaque;
    if (queue->count == 0 || stalls(&self->shuffle))
        return 0;
    struct atomrt_pcie_completion *chosen =
        &queue->completions[shuffled(&self->shuffle, queue->count--)];
    size_t length = atomrt_pcie_encode_completion(chosen, tlp);
    for (; chosen < queue->completions + queue->count; chosen++)
        copy_bytes(chosen, chosen + 1, sizeof *chosen);
    return length;
}

EXPORT struct atomrt_pcie_config atomrt_pcie_model_config(struct atomrt_pcie_model *model)
{
    return (struct atomrt_pcie_config){.send = atomrt_pcie_model_send,
                                       .receive = atomrt_pcie_model_receive,
                                       .context = model,
                                       .completer_bits = model->completer_bits};
}
