/* A write of any size, contended or not. It is always seq_cst. */
#include "table/portable/portable.h"

#include "table/slots/fork.h"

#include <string.h>

COLD void atomrt_take_slot(struct slot *slot)
{
    struct waiter waiter = {.raises_standoff = true};
    atomrt_recover_if_forked();
    if (word_load(&slot->owner, ORDER_RELAXED) == OWNER_UNUSED) {
        atomrt_enrol_for_fork(slot);
        if (try_to_own(slot, OWNER_UNUSED, 0))
            return;
    }
    do {
        if (atomrt_back_off(slot, &waiter))
            atomrt_sleep_on(slot, &waiter);
    } while (word_load(&slot->owner, ORDER_RELAXED) != OWNER_FREE ||
             !try_to_own(slot, OWNER_FREE, 0));
    end_wait(slot, &waiter);
}

int atomrt_attend_and_return(struct slot *slot, int result)
{
    atomrt_attend_to_waiters(slot);
    return result;
}

static void write_staged(struct slot *slot, size_t size, void *object, const void *desired,
                         void *old)
{
    memcpy(slot->stage, object, size);
    uintptr_t odd = begin_write(slot, object, size);
    port_copy_exactly(object, desired, size);
    /* Last, because it may be the same buffer as `desired`. */
    if (old)
        memcpy(old, slot->stage, size);
    end_write(slot, odd);
    memset(slot->stage, 0, size);
}

/* Release, then a store fence: a forked child must find the mark in step with the bytes. */
static void mark_swapped(struct slot *slot, size_t mark)
{
    word_store(&slot->job.progress, mark, ORDER_RELEASE);
    port_store_fence();
}

static void swap_in_pieces(struct slot *slot, size_t size, unsigned char *object,
                           unsigned char *buffer)
{
    for (size_t done = 0; done < size;) {
        size_t piece = size - done < STAGE_SIZE ? size - done : STAGE_SIZE;
        memcpy(slot->stage, buffer + done, piece);
        mark_swapped(slot, done | PHASE_SAVE);
        memcpy(buffer + done, object + done, piece);
        port_copy_exactly(object + done, slot->stage, piece);
        done += piece;
        /* An odd size would look like a phase, and the last piece may as well stay staged. */
        if (done < size)
            mark_swapped(slot, done | PHASE_STAGE);
    }
}

static void write_large(struct slot *slot, size_t size, void *object, const void *desired,
                        void *old)
{
    if (old && old != desired)
        memcpy(old, object, size);
    begin_unstaged_write(slot, object, size, desired);
    bool swaps = old && old == desired;
    if (swaps)
        swap_in_pieces(slot, size, object, old);
    else
        port_copy_exactly(object, desired, size);
    end_unstaged_write(slot);
    if (swaps)
        memset(slot->stage, 0, STAGE_SIZE);
}

int atomrt_portable_write(size_t size, void *object, const void *desired, void *other,
                          enum kind kind, bool is_owner)
{
    struct slot *slot = slot_of(object);
    if (UNLIKELY(!is_owner))
        atomrt_take_slot(slot);

    void *old = kind == KIND_EXCHANGE ? other : NULL;
    bool matches = kind != KIND_COMPARE || memcmp(object, other, size) == 0;
    if (!matches)
        memcpy(other, object, size);
    else if (size <= STAGE_SIZE)
        write_staged(slot, size, object, desired, old);
    else
        write_large(slot, size, object, desired, old);
    return release_and_return(slot, ORDER_SEQ_CST, matches);
}
