#include "mbarrier.h"

#include "spaces.h"
#include "threads.h"

enum { VALID = 1, MOST = (1 << 20) - 1 };

/* A state is a copy of it. */
union mbarrier {
    uint64_t bits;
    struct {
        uint64_t phase : 1, expected : 20, pending : 20;
        int64_t bytes : 21;
        uint64_t mark : 2;
    };
};

uint32_t pending_count(uint64_t state)
{
    return (union mbarrier){state}.pending;
}

static bool arrives(const struct instruction *at)
{
    return HAS(at, arrive) || HAS(at, arrive_drop);
}

static bool is_within(const void *place, const struct block *blocks, size_t count)
{
    return (uintptr_t)place - (uintptr_t)blocks < count * sizeof *blocks;
}

static union mbarrier *find_barrier(const struct instruction *at, uint64_t address)
{
    bool may_be_remote = arrives(at) ? HAS(at, shared) : HAS(at, expect_tx) || HAS(at, complete_tx);
    union mbarrier *barrier = (union mbarrier *)locate(at, address, sizeof *barrier);
    if (may_be_remote ? !is_within(barrier, self->block->cluster, self->block->cluster_size)
                      : !is_within(barrier, self->block, 1))
        reject("%s cannot reach that memory", at->text);
    if ((barrier->mark == VALID) == HAS(at, init))
        reject("%s on a barrier that is %s", at->text,
               HAS(at, init) ? "in use" : "not initialised");
    return barrier;
}

static void advance(const struct instruction *at, union mbarrier *barrier, uint32_t operand)
{
    uint32_t arrivals = !arrives(at) ? 0 : HAS(at, expect_tx) ? 1 : operand;
    int64_t bytes = barrier->bytes + (HAS(at, expect_tx) - HAS(at, complete_tx)) * (int64_t)operand;
    if (arrivals > barrier->pending || (arrives(at) && !arrivals) || bytes > MOST || bytes < -MOST)
        reject("%s takes a count out of range", at->text);
    barrier->bytes = bytes;
    barrier->pending -= arrivals;
    barrier->expected -= HAS(at, arrive_drop) ? arrivals : 0;
    if (barrier->pending || barrier->bytes)
        return;
    if (HAS(at, noComplete))
        reject("%s ends the phase", at->text);
    barrier->phase ^= 1;
    barrier->pending = barrier->expected;
}

uint64_t run_mbarrier(const struct instruction *at, uint64_t address, uint64_t operand)
{
    union mbarrier *barrier = find_barrier(at, address);
    uint64_t before = barrier->bits;
    uint32_t count = (uint32_t)operand;
    if (HAS(at, test_wait) || HAS(at, try_wait))
        return barrier->phase != (HAS(at, parity) ? count : (union mbarrier){operand}.phase);
    if (HAS(at, init) && (count == 0 || count > MOST))
        reject("%s takes a count out of range", at->text);
    if (HAS(at, init))
        *barrier = (union mbarrier){.expected = count, .pending = count, .mark = VALID};
    else if (HAS(at, inval))
        barrier->mark = 0;
    else
        advance(at, barrier, count);
    return before;
}
