/* What each bus supplies, and the waiting and the mailboxes that they share. */
#ifndef ATOMRT_BUS_DRIVER_H
#define ATOMRT_BUS_DRIVER_H

#include "atomrt/bus.h"
#include "base/bytes.h"

/* The public structs reserve room, and these are laid over it. */
#define OVERLAY __attribute__((may_alias))
#define MUST_FIT(private, public) \
    _Static_assert(sizeof(private) <= sizeof(public), #private " fits in " #public)

enum { LARGEST_VALUE = 16, ALL_BYTES = 0xffff };

/* One call from the user. After the first failure nothing more is sent. */
struct attempt {
    struct bus *bus;
    enum atomrt_bus_status status;
    uint32_t retries;
    uint16_t own_bytes; /* a bit for each byte of a transaction that is not a neighbour's */
};

/* One primitive on an aligned value, with its buffers in address order. */
struct transaction {
    enum atomrt_bus_operation operation;
    size_t size;
    uint64_t address;
    const void *operand;
    const void *compare;
    void *old;
    struct attempt *attempt;
};

struct OVERLAY bus {
    enum atomrt_bus_status (*transact)(struct bus *bus, const struct transaction *transaction);
    /* For each operation but SUB, the sizes that `transact` takes, or-ed together. */
    unsigned char sizes[ATOMRT_BUS_CAS + 1];
    /* The CAS takes only some values, so nothing can be derived from it. */
    bool has_partial_cas;
    /* Optional: whether the far side serves this address at all. */
    bool (*reaches)(const struct bus *bus, uint64_t address);
    struct atomrt_bus_limits limits;
    void *context;
    uint32_t lock;
    uint32_t slow_callers; /* how many have waited long; newcomers let them go first */
};
MUST_FIT(struct bus, struct atomrt_bus);

/* All loops of one call share its retries. */
INLINE bool may_retry(struct attempt *attempt)
{
    if (attempt->status == ATOMRT_BUS_OK && attempt->retries++ == attempt->bus->limits.retries)
        attempt->status = ATOMRT_BUS_CONTENDED;
    return attempt->status == ATOMRT_BUS_OK;
}

/* Clears `size` bytes of driver, and fills in what all drivers have. */
HIDDEN void atomrt_bus_prepare(struct bus *bus, size_t size, const struct atomrt_bus_limits *limits,
                               void *context);

/* Runs under the driver's lock, without blocking. Returns true once it has set `status`. */
typedef bool bus_step(struct bus *bus, void *job, enum atomrt_bus_status *status);

/* Repeats `step` until it has finished or the time is up. A full barrier on both sides. */
HIDDEN enum atomrt_bus_status atomrt_bus_poll(struct bus *bus, bus_step *step, void *job);
HIDDEN void atomrt_bus_fence(void);

/* A flag that its thread raises without the lock, which it may have failed to get. */
HIDDEN void atomrt_bus_raise(uint32_t *flag);
HIDDEN bool atomrt_bus_take(uint32_t *flag);

/*
 * Where the answer to one tag or ID is collected. After a time-out the box stays taken until the
 * answer has come, or a late answer would pass for a later request's.
 */
struct mailbox {
    uint32_t is_abandoned;
    enum { BOX_FREE, BOX_WAITING, BOX_ANSWERED } state : 8;
    enum atomrt_bus_status status : 8;
    unsigned char size;
    unsigned char old[LARGEST_VALUE];
};

/* Takes the boxes in turn from `*next`. Returns null if all are in use. */
HIDDEN struct mailbox *atomrt_bus_claim_mailbox(struct mailbox *boxes, unsigned count,
                                                unsigned *next);

/* For a step: returns true, and frees the box, if its answer is there. */
HIDDEN bool atomrt_bus_collect(struct mailbox *box, void *old, enum atomrt_bus_status *status);

INLINE void clear_bytes(void *bytes, size_t size)
{
    while (size--)
        ((ONCE unsigned char *)bytes)[size] = 0;
}

#endif
