#include "table/slots/orphans.h"

#include "os/memory.h"

/* Skips each page that cannot be written, or whose source cannot be read. */
static COLD void copy_without_faulting(unsigned char *to, const unsigned char *from, size_t size)
{
    for (size_t done = 0, piece; done < size; done += piece) {
        piece = SMALLEST_PAGE - (uintptr_t)(to + done) % SMALLEST_PAGE;
        piece = piece < size - done ? piece : size - done;
        atomrt_copy_piece(to + done, from + done, piece);
    }
}

/*
 * Nobody has seen the new value, so either value will do. A staged write is undone. Any other is
 * finished from the writer's buffer, which the child has although it lacks the writer.
 */
static void make_whole(const struct slot *slot)
{
    const struct job *job = &slot->job;
    unsigned char *object = undisguise(job->target);
    if (!job->source) {
        copy_without_faulting(object, stage_of(slot), job->size);
        return;
    }
    size_t done = offset_of(job->progress);
    /* An exchange has moved this piece of the new value from its buffer to the stage. */
    if (phase_of(job->progress) >= PHASE_SAVE) {
        size_t piece = job->size - done < STAGE_SIZE ? job->size - done : STAGE_SIZE;
        copy_without_faulting(object + done, stage_of(slot), piece);
        done += piece;
    }
    copy_without_faulting(object + done, undisguise(job->source) + done, job->size - done);
}

static bool may_be_torn(const struct slot *slot)
{
    return (slot->version & 1) && phase_of(slot->job.progress) < PHASE_WIPE &&
           !port_is_loaded_inline(slot->job.size, undisguise(slot->job.target));
}

static uint32_t mix_in(uint32_t hash, const unsigned char *memory, size_t size)
{
    enum { FNV_PRIME = 16777619, PIECE = 512 };
    for (size_t done = 0; done < size; done += PIECE) {
        unsigned char bytes[PIECE] = {0};
        copy_without_faulting(bytes, memory + done, size - done < PIECE ? size - done : PIECE);
        for (size_t i = 0; i < PIECE; i++)
            hash = (hash ^ bytes[i]) * FNV_PRIME;
    }
    return hash;
}

/* A hash of the memory that make_whole would use. */
static uint32_t fingerprint_of(const struct slot *slot)
{
    uint32_t hash = mix_in(1, undisguise(slot->job.target), slot->job.size);
    return slot->job.source ? mix_in(hash, undisguise(slot->job.source), slot->job.size) : hash;
}

COLD void atomrt_inherit_slot(struct slot *slot, uintptr_t survivor)
{
    /* A helper was running the survivor's job. The survivor will resume, and needs it finished. */
    if ((slot->version & 1) && slot->job.author == survivor) {
        /* Release, as below. */
        word_store(&slot->owner, OWNER_VACANT, ORDER_RELEASE);
        return;
    }
    uintptr_t owner = OWNER_FREE;
    if (may_be_torn(slot)) {
        /* In shared memory the parent finishes the write, and ours could undo it or a later one. */
        enum sharing sharing = atomrt_sharing_of(undisguise(slot->job.target), slot->job.size);
        if (sharing == SHARING_PRIVATE)
            make_whole(slot);
        /* In doubt, touch nothing until the child needs the slot. A mutex would hang it then. */
        if (sharing == SHARING_UNKNOWN) {
            slot->fingerprint = fingerprint_of(slot);
            owner = OWNER_GONE;
        }
    }
    if (owner == OWNER_FREE)
        forget_write(slot);
    /* Release: the next owner sees the object and the slot as they are now. */
    word_store(&slot->owner, owner, ORDER_RELEASE);
}

COLD void atomrt_settle_orphan(struct slot *slot)
{
    /* The child may have given the memory another use since the fork. */
    if (fingerprint_of(slot) == slot->fingerprint)
        make_whole(slot);
    forget_write(slot);
}
