#include "table/slots/orphans.h"

#include "os/memory.h"

#include <string.h>

/*
 * Nobody has seen the new value, so either value will do. A staged write is undone. A larger one is
 * finished from the writer's buffer, which the child has although it lacks the writer.
 */
static void make_whole(const struct slot *slot)
{
    unsigned char *object = undisguise(slot->target);
    if (slot->size <= STAGE_SIZE) {
        atomrt_copy_without_faulting(object, slot->stage, slot->size);
        return;
    }
    size_t done = slot->swapped & ~(size_t)PIECE_IS_STAGED;
    if (slot->swapped & PIECE_IS_STAGED) {
        size_t piece = slot->size - done < STAGE_SIZE ? slot->size - done : STAGE_SIZE;
        atomrt_copy_without_faulting(object + done, slot->stage, piece);
        done += piece;
    }
    atomrt_copy_without_faulting(object + done, slot->source + done, slot->size - done);
}

static uint32_t mix_in(uint32_t hash, const unsigned char *memory, size_t size)
{
    enum { FNV_PRIME = 16777619, PIECE = 512 };
    for (size_t done = 0; done < size; done += PIECE) {
        unsigned char bytes[PIECE] = {0};
        atomrt_copy_without_faulting(bytes, memory + done,
                                     size - done < PIECE ? size - done : PIECE);
        for (size_t i = 0; i < PIECE; i++)
            hash = (hash ^ bytes[i]) * FNV_PRIME;
    }
    return hash;
}

static uint32_t fingerprint_of(const struct slot *slot)
{
    uint32_t hash = mix_in(1, undisguise(slot->target), slot->size);
    return slot->size <= STAGE_SIZE ? hash : mix_in(hash, slot->source, slot->size);
}

static void forget_write(struct slot *slot)
{
    if (slot->sequence & 1)
        end_write(slot, slot->sequence);
    slot->source = NULL;
    memset(slot->stage, 0, STAGE_SIZE);
}

void atomrt_inherit_slot(struct slot *slot)
{
    uintptr_t owner = OWNER_FREE;
    if (slot->sequence & 1) {
        /* In shared memory the parent finishes the write, and ours could undo it or a later one. */
        enum sharing sharing = atomrt_sharing_of(undisguise(slot->target), slot->size);
        if (sharing == SHARING_PRIVATE)
            make_whole(slot);
        /* In doubt, touch nothing until the child needs the slot, where a mutex would hang it. */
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

void atomrt_settle_orphan(struct slot *slot)
{
    /* The child may have given the memory another use since the fork. */
    if (fingerprint_of(slot) == slot->fingerprint)
        make_whole(slot);
    forget_write(slot);
}
