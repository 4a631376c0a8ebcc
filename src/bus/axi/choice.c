/* Which transactions serve an operation: a plain access, an atomic, or a pair of exclusives. */
#include "base/operation.h"
#include "manager.h"

/* Byte order makes no difference to the bitwise ones, and little-endian is the more common. */
enum { ARITHMETIC = ATOMRT_AXI_LOAD | (IS_LITTLE_ENDIAN ? 0 : ATOMRT_AXI_BIG_ENDIAN) };

static const uint8_t atops[ATOMRT_BUS_CAS + 1] = {
    [ATOMRT_BUS_SWAP] = ATOMRT_AXI_SWAP,
    [ATOMRT_BUS_CAS] = ATOMRT_AXI_COMPARE,
    [ATOMRT_BUS_AND] = ATOMRT_AXI_LOAD | ATOMRT_AXI_CLR,
    [ATOMRT_BUS_OR] = ATOMRT_AXI_LOAD | ATOMRT_AXI_SET,
    [ATOMRT_BUS_XOR] = ATOMRT_AXI_LOAD | ATOMRT_AXI_EOR,
    [ATOMRT_BUS_ADD] = ARITHMETIC | ATOMRT_AXI_ADD,
    [ATOMRT_BUS_MAX] = ARITHMETIC | ATOMRT_AXI_SMAX,
    [ATOMRT_BUS_MIN] = ARITHMETIC | ATOMRT_AXI_SMIN,
    [ATOMRT_BUS_UMAX] = ARITHMETIC | ATOMRT_AXI_UMAX,
    [ATOMRT_BUS_UMIN] = ARITHMETIC | ATOMRT_AXI_UMIN};

static bool is_plain(enum atomrt_bus_operation operation)
{
    return operation == ATOMRT_BUS_LOAD || operation == ATOMRT_BUS_STORE;
}

/* Returns false if the comparison failed, and `next` is just what was read. */
static bool compute(const struct transaction *transaction, unsigned char *next)
{
    size_t size = transaction->size;
    bool is_cas = transaction->operation == ATOMRT_BUS_CAS;
    bool is_mismatch = is_cas && !same_bytes(transaction->old, transaction->compare, size);
    if (is_cas || transaction->operation == ATOMRT_BUS_SWAP)
        copy_bytes(next, is_mismatch ? transaction->old : transaction->operand, size);
    else
        write_value(size, next,
                    apply((enum operation)transaction->operation, size,
                          read_value(size, transaction->old),
                          read_value(size, transaction->operand)));
    return !is_mismatch;
}

static enum atomrt_bus_status by_exclusives(struct manager *self,
                                            const struct transaction *transaction,
                                            struct transfer *transfer)
{
    enum atomrt_bus_status status;
    transfer->is_exclusive = true;
    /* Some monitors match only the first address, and would let this undo a neighbour's write. */
    transfer->written_bytes = transaction->attempt->own_bytes;
    do {
        struct mailbox *held = NULL;
        transfer->is_read = true;
        status = atomrt_axi_transfer(self, transfer, &held, transaction->old);
        if (status != ATOMRT_BUS_OK)
            return status;
        /* A read that may be torn counts only once writing it back has succeeded. */
        if (!compute(transaction, transfer->request.operand) &&
            (self->features.plain_sizes & transaction->size)) {
            give_back(held);
            return status;
        }
        transfer->is_read = false;
        status = atomrt_axi_transfer(self, transfer, &held, NULL);
    } while (status == ATOMRT_BUS_CONTENDED && may_retry(transaction->attempt));
    return status;
}

static void prepare(struct transfer *transfer)
{
    clear_bytes(transfer, sizeof *transfer);
    transfer->written_bytes = ALL_BYTES;
}

static enum atomrt_bus_status transact(struct bus *bus, const struct transaction *transaction)
{
    struct manager *self = (struct manager *)bus;
    enum atomrt_bus_operation operation = transaction->operation;
    struct transfer transfer;
    struct atomrt_axi_request *request = &transfer.request;
    prepare(&transfer);
    request->size = (unsigned)transaction->size;
    request->address = transaction->address;
    if (!is_plain(operation) && !(atomic_sizes(&self->features, atops[operation]) & request->size))
        return by_exclusives(self, transaction, &transfer);

    transfer.is_read = operation == ATOMRT_BUS_LOAD;
    request->atop = atops[operation];
    copy_bytes(request->operand, transaction->operand, request->size);
    copy_bytes(request->compare, transaction->compare, request->size);
    /* CLR clears the bits that it is sent. */
    for (unsigned i = 0; operation == ATOMRT_BUS_AND && i < request->size; i++)
        request->operand[i] ^= 0xff;
    return atomrt_axi_transfer(self, &transfer, &(struct mailbox *){NULL}, transaction->old);
}

EXPORT enum atomrt_bus_status
atomrt_axi_execute(struct atomrt_axi *axi, const struct atomrt_axi_request *request, void *old)
{
    struct manager *self = (struct manager *)axi;
    struct atomrt_axi_aw aw;
    if (!atomrt_axi_encode_aw(request, self->config.bus_bytes, &aw) ||
        !(atomic_sizes(&self->features, request->atop) & request->size))
        return ATOMRT_BUS_REFUSED;
    struct transfer transfer;
    prepare(&transfer);
    copy_bytes(&transfer.request, request, sizeof *request);
    return atomrt_axi_transfer(self, &transfer, &(struct mailbox *){NULL}, old);
}

static void offer_operations(struct manager *self)
{
    const struct features *features = &self->features;
    /* Where there is an AtomicCompare, it is the better base: it never fails for nothing. */
    unsigned exclusive_sizes = features->exclusive_sizes & ~features->compare_sizes;
    for (enum atomrt_bus_operation operation = 0; operation <= ATOMRT_BUS_CAS; operation++)
        if (operation != ATOMRT_BUS_SUB)
            self->bus.sizes[operation] =
                (unsigned char)(is_plain(operation)
                                    ? features->plain_sizes
                                    : atomic_sizes(features, atops[operation]) | exclusive_sizes);
}

/* What AXI5's Atomic_Transactions property promises. */
static const struct atomrt_axi_subordinate every_atomic = {
    .store_sizes = INTEGER_SIZES,
    .load_sizes = INTEGER_SIZES,
    .swap_sizes = INTEGER_SIZES,
    .compare_sizes = ALL_SIZES,
    .operations = ATOMRT_AXI_EVERY_OPERATION,
};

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
    return config->atomic_transactions ? atomrt_axi_declare(axi, &every_atomic) : ATOMRT_BUS_OK;
}

EXPORT enum atomrt_bus_status atomrt_axi_declare(struct atomrt_axi *axi,
                                                 const struct atomrt_axi_subordinate *subordinate)
{
    struct manager *self = (struct manager *)axi;
    bool reads = subordinate->exclusive_sizes || subordinate->plain_size;
    if (!self->bus.transact || (reads && !subordinate->ar) ||
        !take_declaration(&self->features, subordinate))
        return ATOMRT_BUS_INVALID;
    self->ar = subordinate->ar;
    offer_operations(self);
    return ATOMRT_BUS_OK;
}
