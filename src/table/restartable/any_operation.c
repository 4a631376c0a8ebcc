/* The restartable table's slow path: an operation of any size, whatever has become of the owner. */
#include "table/restartable/restartable.h"

#include "table/restartable/steps.h"
#include "table/slots/fork.h"
#include "table/slots/pinned.h"

#include <string.h>

#ifdef HAS_RESTARTABLE_TABLE

/* A debugger's single step or watchpoint aborts a restartable sequence every time. */
enum { MOST_ABORTS_IN_A_ROW = 16 };

/* As `published`, for a job that is known to be over: no slot's version gets this far. */
static const uintptr_t NO_LONGER = UINTPTR_MAX;

/* The caller's operation, and how far it has got. */
struct request {
    struct slot *slot;
    enum kind kind;
    size_t size;
    unsigned char *object;
    const unsigned char *desired;
    void *other;
    uintptr_t published; /* the odd version of our job, once there is one */
    bool is_done;        /* without a job that a helper could have run */
    bool matches;        /* the job's verdict */
    unsigned aborts;
    unsigned char *spare; /* room for one value of a small object */
};

static bool is_over(const struct request *request)
{
    /* Acquire: a helper wrote our buffers before it made the version even. */
    return request->is_done ||
           (request->published &&
            word_load(&request->slot->version, ORDER_ACQUIRE) != request->published);
}

static bool publish(struct request *request, const struct turn *turn, enum phase first)
{
    struct slot *slot = turn->slot;
    struct job job = {.target = disguise(request->object),
                      .size = request->size,
                      .source = disguise(request->desired),
                      .progress = first,
                      .author = port_thread_id(),
                      .other = disguise(request->other),
                      .verdict = disguise(&request->matches)};
    if (!atomrt_take_step(turn, &slot->job, &job, sizeof job, &slot->version, turn->version + 1))
        return false;
    request->published = turn->version + 1;
    return true;
}

/*
 * A small operation reads first, as a load does, and needs a job only if it then writes. A
 * comparison reads into the spare buffer, since a torn read must not replace the expected value.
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
        request->is_done = true;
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

/* Clears the two members of the job that must be 0 in a free slot, and frees it. */
static bool free_slot(const struct turn *turn)
{
    static const uintptr_t zeros[2];
    struct slot *slot = turn->slot;
    void *progress_and_author = (unsigned char *)&slot->job + offsetof(struct job, progress);
    return atomrt_take_step(turn, progress_and_author, zeros, sizeof zeros, &slot->owner,
                            OWNER_FREE);
}

/* The rest of the operation, as under a mutex. Then it frees the slot. */
static bool conclude_pinned(struct request *request)
{
    struct slot *slot = request->slot;
    /* An aborted owner may have left half a description. */
    slot->job = (struct job){0};
    if (!is_over(request)) {
        request->matches = atomrt_operate_pinned(request->size, request->object, request->desired,
                                                 request->other, request->kind);
        request->is_done = true;
    }
    /* Release: the next owner sees the object and the slot as they are now. */
    word_store(&slot->owner, OWNER_FREE, ORDER_RELEASE);
    return true;
}

/* Takes at least one step of the published job. False if aborted. */
static bool advance(const struct turn *turn, bool is_pinned)
{
    if (!is_pinned)
        return atomrt_advance_job(turn);
    atomrt_finish_job_pinned(turn->slot);
    return true;
}

/*
 * Finishes another operation's job. Its memory may need rights that this thread lacks: a signal
 * handler starts without protection keys, and a fault with SIGSEGV blocked kills the process. So we
 * borrow both. Probing the pages instead would race with a write barrier that protects them.
 */
static bool help(struct request *request, struct turn turn, bool is_pinned)
{
    uint64_t signals = atomrt_unblock_faults();
    uint64_t keys = port_open_keys();
    bool has_stepped;
    /* Relaxed: each step checks both words again. */
    while ((has_stepped = advance(&turn, is_pinned)) &&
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
 * As the owner: finishes any job that is there, runs our own, and frees the slot. It keeps the slot
 * between the two, so that a helper cannot be starved of its own turn. False if aborted.
 */
static bool work(struct request *request, bool is_pinned)
{
    struct slot *slot = request->slot;
    for (;; request->aborts = 0) {
        /* Acquire: the job and the object must be no older than this version. */
        struct turn turn = {slot, word_load(&slot->version, ORDER_ACQUIRE),
                            word_load(&slot->job.progress, ORDER_RELAXED)};
        bool has_stepped;
        if (turn.version & 1)
            has_stepped = turn.version == request->published ? advance(&turn, is_pinned)
                                                             : help(request, turn, is_pinned);
        else if (is_pinned)
            return conclude_pinned(request);
        else if (is_over(request))
            return free_slot(&turn);
        else if (request->size <= STAGE_SIZE)
            has_stepped = begin_small(request, &turn);
        else
            has_stepped = publish(request, &turn, first_phase(request));
        if (!has_stepped)
            return false;
    }
}

/* Tries to take the slot and work. False if the caller should sleep until the owner moves. */
static bool attempt(struct request *request, struct waiter *waiter, bool has_stopped)
{
    /* A signal handler on this thread could not take a pinned slot over, and would hang. */
    bool blocks_signals = request->aborts >= MOST_ABORTS_IN_A_ROW;
    bool pins = blocks_signals || has_bare_tasks() || !thread_is_restartable();
    uint64_t signals = blocks_signals ? atomrt_block_signals() : 0;
    enum taking taking =
        atomrt_try_to_take(request->slot, waiter, pins ? OWNER_PINNED : 0, has_stopped);
    bool was_aborted = taking == SLOT_TAKEN && !work(request, pins);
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
    /* Never return with our ID in the slot: where membarrier is refused, nobody could remove it. */
    for (bool is_first = true; names_this_thread(slot) || !is_over(request); is_first = false) {
        /* After a mere abort the slot is still ours, and there is nobody to wait for. */
        bool has_stopped = !is_first && !(waiter->has_claimed && names_this_thread(slot)) &&
                           !atomrt_wait_for_owner(slot, waiter);
        if (!attempt(request, waiter, has_stopped))
            atomrt_sleep_on(slot, waiter);
    }
    end_wait(slot, waiter);
    /*
     * seq_cst's trailing fence, which even x86 needs here. If we helped, our own write may still be
     * buffered behind the end of that job. A reader would see a job for another object, pass it,
     * and return the value from before our write.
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
    /*
     * The caller does not know which version it published, so we recognise its job by the
     * addresses. Acquire, then relaxed: a later job with the same addresses only makes us wait for
     * that one too.
     */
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

/* Reads as a seqlock's reader for as long as that is worth it, and then takes the slot. */
void atomrt_restartable_load(size_t size, void *object, void *result)
{
    enum { LARGEST_UNHURRIED = 1024 };
    struct slot *slot = slot_of(object);
    struct waiter waiter = {.is_eager = size > LARGEST_UNHURRIED,
                            .glances = is_worth_a_glance(slot, object)};
    bool is_worth_trying = true;
    while (is_worth_trying) {
        is_worth_trying = atomrt_keep_trying(slot, &waiter);
        if (try_to_read(slot, size, object, result))
            return;
    }
    carry_out(&(struct request){slot, KIND_LOAD, size, object, .other = result}, &waiter);
}

#endif
