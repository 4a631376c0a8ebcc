/*
 * Before a fork a gate holds new writers back and the ones under way finish, so the child normally
 * inherits a quiet table. Neither side waits for long: a writer may be stopped, and another
 * library's handler may need a mutex that a writer at the gate holds. The child finishes any write
 * that was caught half done.
 */
#include "lock/fork.h"

#include "core/derive.h"
#include "lock/kernel.h"

#include <string.h>
#include <unistd.h>

enum { WRITER_PATIENCE_NS = 10 * 1000 * 1000, FORK_NAP_NS = 50 * 1000, FORK_NAPS = 200 };

uint32_t atomrt_forks_under_way;
static uintptr_t forking_thread;
static uint32_t forking_process;
static uint32_t enrolled[SLOT_COUNT / 32];

void atomrt_enrol_for_fork(struct slot *slot)
{
    size_t index = (size_t)(slot - atomrt_slots);
    native_update(OP_OR, sizeof *enrolled, &enrolled[index / 32], 1U << index % 32, ORDER_RELAXED);
    /* A fork that sees the slot owned must see it enrolled. */
    fence_unless_total_order();
}

static bool is_enrolled(size_t index)
{
    return word_load(&enrolled[index / 32], ORDER_RELAXED) >> index % 32 & 1;
}

static bool is_another_thread(uintptr_t owner)
{
    return is_thread(owner) && owner != port_thread_id();
}

bool atomrt_fork_wants_quiet(void)
{
    /* The forking thread passes: other libraries' handlers may use atomics. */
    return fork_is_under_way() && word_load(&forking_thread, ORDER_RELAXED) != port_thread_id();
}

bool atomrt_wait_for_fork(void)
{
    uint32_t forks = word_load(&atomrt_forks_under_way, ORDER_RELAXED);
    return forks == 0 || atomrt_futex_wait(&atomrt_forks_under_way, forks, WRITER_PATIENCE_NS);
}

static void count_fork(enum operation operation)
{
    /* Release, so that whoever finds the gate closed knows by whom. */
    native_update(operation, sizeof atomrt_forks_under_way, &atomrt_forks_under_way, 1,
                  ORDER_RELEASE);
    /* Either a writer sees the gate or we see its claim. */
    fence_unless_total_order();
}

void atomrt_before_fork(void)
{
    word_store(&forking_thread, port_thread_id(), ORDER_RELAXED);
    word_store(&forking_process, (uint32_t)getpid(), ORDER_RELAXED);
    count_fork(OP_ADD);

    unsigned naps = 0;
    for (size_t index = 0; index < SLOT_COUNT; index++) {
        /* Acquire: the owner's last write is complete when the memory is copied. */
        while (is_enrolled(index) &&
               is_another_thread(word_load(&atomrt_slots[index].owner, ORDER_ACQUIRE)) &&
               naps++ < FORK_NAPS)
            atomrt_futex_wait(&(uint32_t){0}, 0, FORK_NAP_NS);
    }
}

void atomrt_after_fork_in_parent(void)
{
    count_fork(OP_SUB);
    atomrt_futex_wake_all(&atomrt_forks_under_way);
}

/* The writer does not exist here, but its stack and buffers do. */
static void finish_write(const struct slot *slot)
{
    /* In shared memory the parent finishes the write, and ours could undo a later one. */
    if (!atomrt_is_private_memory(undisguise(slot->target)))
        return;
    /* No thread has seen the new value, so the old one will do. */
    if (slot->size <= STAGE_SIZE) {
        memcpy(undisguise(slot->target), slot->stage, slot->size);
        return;
    }
    size_t done = slot->swapped & ~(size_t)PIECE_IS_STAGED;
    if (slot->swapped & PIECE_IS_STAGED) {
        size_t piece = slot->size - done < STAGE_SIZE ? slot->size - done : STAGE_SIZE;
        memcpy(undisguise(slot->target) + done, slot->stage, piece);
        done += piece;
    }
    memcpy(undisguise(slot->target) + done, slot->source + done, slot->size - done);
}

void atomrt_after_fork_in_child(void)
{
    /* Recovery runs once. Later handlers may have started threads, whose slots are their own. */
    if (!fork_is_under_way())
        return;
    for (size_t index = 0; index < SLOT_COUNT; index++) {
        struct slot *slot = &atomrt_slots[index];
        /* Our own write was interrupted by the signal handler that forked, and will resume. */
        if (!is_enrolled(index) || !is_another_thread(slot->owner))
            continue;
        if (slot->sequence & 1) {
            finish_write(slot);
            end_write(slot, slot->sequence);
        }
        word_store(&slot->owner, OWNER_FREE, ORDER_RELEASE);
    }
    word_store(&atomrt_forks_under_way, 0, ORDER_RELEASE);
}

bool atomrt_recover_if_forked(void)
{
    /* Acquire pairs with count_fork, so that the process number is this fork's. */
    if (word_load(&atomrt_forks_under_way, ORDER_ACQUIRE) == 0 ||
        word_load(&forking_process, ORDER_RELAXED) == (uint32_t)getpid())
        return false;
    atomrt_after_fork_in_child();
    return true;
}
