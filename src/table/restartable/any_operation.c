/* An operation of any size, whatever has become of the slot's owner. */
#include "table/restartable/restartable.h"

#include "table/restartable/job.h"
#include "table/restartable/takeover.h"
#include "table/slots/fork.h"

#include <string.h>

#ifdef HAS_RESTARTABLE_TABLE

/* A debugger's single step or watchpoint aborts a sequence every time. */
enum { MOST_ABORTS_IN_A_ROW = 16 };

/* As a job's sequence: one that no slot will reach. */
static const uintptr_t NO_LONGER = UINTPTR_MAX;

struct request {
    struct slot *slot;
    enum kind kind;
    size_t size;
    unsigned char *object;
    const unsigned char *desired;
    void *other;
    uintptr_t published; /* the odd sequence of our job, once there is one */
    bool has_only_read;  /* it is over without a job */
    bool matches;
    unsigned aborts;
    unsigned char *spare; /* room for one value of a small object */
};

static bool is_over(const struct request *request)
{
    /* Acquire: a helper wrote our buffers before it made the sequence even. */
    return request->has_only_read ||
           (request->published &&
            word_load(&request->slot->version, ORDER_ACQUIRE) != request->published);
}

static bool publish(struct request *request, const struct turn *turn, enum phase first)
{
    struct slot *slot = turn->slot;
    struct job job = {disguise(request->object),  request->size,
                      disguise(request->desired), first,
                      port_thread_id(),           disguise(request->other),
                      disguise(&request->matches)};
    if (!atomrt_take_step(turn, &slot->job, &job, sizeof job, &slot->version, turn->version + 1))
        return false;
    request->published = turn->version + 1;
    return true;
}

/*
 * A small operation reads before it publishes, so that it delivers the old value before the new one
 * shows. It needs a job only if it writes. A torn read must not replace what a comparison expects.
 */
static bool begin_small(struct request *request, const struct turn *turn)
{
    size_t size = request->size;
    if (request->kind != KIND_STORE) {
        memcpy(request->kind == KIND_COMPARE ? request->spare : request->other, request->object,
               size);
        if (!stamp_holds(turn->slot, (struct stamp){.version = turn->version}))
            return false;
    }
    if (request->kind == KIND_COMPARE && memcmp(request->spare, request->other, size) != 0) {
        request->matches = false;
        memcpy(request->other, request->spare, size);
    }
    if (request->kind == KIND_LOAD || !request->matches) {
        request->has_only_read = true;
        return true;
    }
    return publish(request, turn, PHASE_WRITE);
}

/* A large one reads inside its job too, so that no abort and no writer can make it start again. */
static enum phase first_phase(const struct request *request)
{
    switch (request->kind) {
    case KIND_STORE: return PHASE_WRITE;
    case KIND_EXCHANGE:
        return request->other == request->desired ? PHASE_STAGE : PHASE_READ_THEN_WRITE;
    case KIND_COMPARE: return PHASE_COMPARE;
    default: return PHASE_READ;
    }
}

static bool give_back(const struct turn *turn)
{
    static const uintptr_t zeros[2];
    struct slot *slot = turn->slot;
    void *progress_and_author = (unsigned char *)&slot->job + offsetof(struct job, progress);
    return atomrt_take_step(turn, progress_and_author, zeros, sizeof zeros, &slot->owner,
                            OWNER_FREE);
}

/*
 * Finishes another operation's job, with the rights that its author may have. A signal handler
 * starts without protection keys, and the kernel kills a thread that faults with SIGSEGV blocked.
 * Asking whether a page would fault is no use: a write barrier may protect it a moment later.
 */
static bool help(struct request *request, struct turn turn)
{
    uint64_t signals = atomrt_unblock_faults();
    uint64_t keys = port_open_keys();
    bool has_stepped;
    /* Relaxed: each step checks both words again. */
    while ((has_stepped = atomrt_advance_job(&turn)) &&
           word_load(&turn.slot->version, ORDER_RELAXED) == turn.version) {
        turn.progress = word_load(&turn.slot->job.progress, ORDER_RELAXED);
        request->aborts = 0;
    }
    port_restore_keys(keys);
    if (signals)
        atomrt_restore_signals(signals);
    return has_stepped;
}

/*
 * As the owner: finishes any job that is there, runs our own, and frees the slot. Keeping the slot
 * between the two is what lets a taker through, however busy the others are. False if aborted.
 */
static bool work(struct request *request, bool is_pinned)
{
    struct slot *slot = request->slot;
    for (;; request->aborts = 0) {
        /* Acquire: the job and the object are read after the sequence that vouches for them. */
        struct turn turn = {slot, is_pinned, word_load(&slot->version, ORDER_ACQUIRE),
                            word_load(&slot->job.progress, ORDER_RELAXED)};
        bool has_stepped;
        if (turn.version & 1)
            has_stepped = turn.version == request->published ? atomrt_advance_job(&turn)
                                                             : help(request, turn);
        else if (is_over(request))
            return give_back(&turn);
        else if (request->size <= STAGE_SIZE)
            has_stepped = begin_small(request, &turn);
        else
            has_stepped = publish(request, &turn, first_phase(request));
        if (!has_stepped)
            return false;
    }
}

/* Returns false if only another thread's next move can help. */
static bool attempt(struct request *request, struct waiter *waiter, bool has_stopped)
{
    /* A handler could not take a pinned slot from us, so it must wait its turn outside. */
    bool blocks_signals = request->aborts >= MOST_ABORTS_IN_A_ROW;
    uintptr_t flags =
        blocks_signals || has_bare_tasks() || !thread_is_restartable() ? OWNER_PINNED : 0;
    uint64_t signals = blocks_signals ? atomrt_block_signals() : 0;
    enum taking taking = atomrt_try_to_take(request->slot, waiter, flags, has_stopped);
    bool was_aborted = taking == SLOT_TAKEN && !work(request, flags & OWNER_PINNED);
    if (blocks_signals)
        atomrt_restore_signals(signals);
    waiter->has_claimed = was_aborted;
    request->aborts += was_aborted;
    return taking != SLOT_STUCK;
}

static COLD bool carry_out(struct request *request, struct waiter *waiter)
{
    struct slot *slot = request->slot;
    unsigned char spare[STAGE_SIZE];
    request->spare = spare;
    if (request->size <= STAGE_SIZE &&
        shares_buffer(request->desired, request->other, request->kind))
        request->desired = memcpy(spare, request->desired, request->size);
    request->matches = true;
    atomrt_recover_if_forked();
    /* Never leave our name behind: where the fence is refused, nobody else could remove it. */
    for (bool is_first = true; names_this_thread(slot) || !is_over(request); is_first = false) {
        bool has_stopped = !is_first && !(waiter->has_claimed && names_this_thread(slot)) &&
                           !atomrt_wait_for_owner(slot, waiter);
        if (!attempt(request, waiter, has_stopped))
            atomrt_sleep_on(slot, waiter);
    }
    end_wait(slot, waiter);
    /*
     * seq_cst's trailing fence, needed under total store order too: a reader that still saw the job
     * that we finished for another thread would pass it, and miss our own write.
     */
    port_fence(ORDER_SEQ_CST);
    request->desired = request->spare = NULL;
    if (has_waiters(slot))
        atomrt_attend_to_waiters(slot);
    return request->matches;
}

int atomrt_restartable_write(size_t size, void *object, const void *desired, void *other,
                             enum kind kind, struct waiter *waiter)
{
    struct request request = {slot_of(object), kind, size, object, desired, other, .aborts = 0};
    return carry_out(&request, waiter);
}

void atomrt_restartable_finish(struct slot *slot, const void *to, const void *from)
{
    /* Acquire, then relaxed: if the job is a later one than the sequence, that has moved on too. */
    uintptr_t version = word_load(&slot->version, ORDER_ACQUIRE);
    bool is_ours = (version & 1) && word_load(&slot->job.target, ORDER_RELAXED) == disguise(to) &&
                   word_load(&slot->job.source, ORDER_RELAXED) == disguise(from);
    struct request request = {slot, KIND_STORE, .published = is_ours ? version : NO_LONGER};
    carry_out(&request, &(struct waiter){.has_claimed = true});
}

static bool try_to_read(const struct slot *slot, size_t size, const void *object, void *result)
{
    struct stamp stamp = read_stamp(slot, ORDER_ACQUIRE);
    if (!(stamp.version & 1 ? job_is_elsewhere(slot, size, object) : is_quiet(slot)))
        return false;
    memcpy(result, object, size);
    return stamp_holds(slot, stamp);
}

void atomrt_restartable_load(size_t size, void *object, void *result)
{
    struct slot *slot = slot_of(object);
    struct waiter waiter = {.is_eager = size > LONGEST_COPY / 4};
    bool is_worth_trying = true;
    while (is_worth_trying) {
        is_worth_trying = atomrt_keep_trying(slot, &waiter);
        if (try_to_read(slot, size, object, result))
            return;
    }
    carry_out(&(struct request){slot, KIND_LOAD, size, object, .other = result}, &waiter);
}

#endif
