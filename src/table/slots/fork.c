/*
 * No operation waits for a fork, and a fork waits for none. The child inherits the slots as they
 * were at one instant, and recovers: it frees those whose owners it lacks. The survivor is the
 * thread that forked, the only one that the child inherits.
 *
 * Other libraries' handlers may run in the child before ours, use atomics, and start threads. Once
 * those own slots, we could not tell live owners from dead ones. So the gate is closed during a
 * fork, and the slow path recovers before it takes a slot.
 */
#include "table/slots/fork.h"

#include "detectors/detectors.h"
#include "os/kernel.h"
#include "os/threads.h"
#include "table/slots/orphans.h"
#include "table/slots/owner.h"

#include <pthread.h>

enum { RECOVERY_NAP_NS = 50 * 1000 };

static uintptr_t forking_thread;
static uintptr_t recovering_thread;
static uint32_t owning_process; /* whose threads the slots name; 0 if unknown */
static uint32_t enrolled[SLOT_COUNT / 32];

void atomrt_enrol_for_fork(struct slot *slot)
{
    size_t index = (size_t)(slot - atomrt_slots);
    native_update(OP_OR, sizeof *enrolled, &enrolled[index / 32], 1U << index % 32, ORDER_RELAXED);
    /* A child that finds the slot owned must find it enrolled. */
    fence_unless_total_order();
}

static bool is_enrolled(size_t index)
{
    return word_load(&enrolled[index / 32], ORDER_RELAXED) >> index % 32 & 1;
}

static bool is_left_behind(uintptr_t owner, uintptr_t survivor)
{
    /* If the survivor owns a slot, it forked from a signal handler, and its write will resume. */
    if (!is_thread(owner) || owner == OWNER_GONE || thread_of(owner) == thread_of(survivor))
        return false;
    /* Without our hooks the gate stayed open, and the child may have started the owner. */
    return read_gate(ORDER_RELAXED).forks || owner == OWNER_VACANT ||
           !atomrt_thread_exists(thread_of(owner));
}

static void free_abandoned_slots(uintptr_t survivor)
{
    for (size_t index = 0; index < SLOT_COUNT; index++) {
        struct slot *slot = &atomrt_slots[index];
        /* Relaxed: taking the slot confirms it. */
        uintptr_t owner =
            is_enrolled(index) ? word_load(&slot->owner, ORDER_RELAXED) : OWNER_UNUSED;
        if (is_left_behind(owner, survivor) && try_to_own(slot, owner, OWNER_PINNED)) {
            atomrt_inherit_slot(slot, survivor);
            /* Either a thread that is going to sleep sees the new owner, or we see its flag. */
            port_fence(ORDER_SEQ_CST);
            atomrt_wake_sleepers(slot);
        }
    }
}

/* Acts once in a process, because afterwards the slots belong to threads that the child started. */
static void recover(uintptr_t survivor, bool is_handler)
{
    /* Acquire and release: this is a lock. A signal handler must not wait for its own thread. */
    while (!word_replace(&recovering_thread, 0, port_thread_id(), ORDER_ACQUIRE)) {
        if (word_load(&recovering_thread, ORDER_RELAXED) == port_thread_id())
            return;
        atomrt_sleep_for(RECOVERY_NAP_NS);
    }
    atomrt_mute_valgrind();
    uint32_t self = atomrt_process_id();
    /* In a new PID namespace a child may have its parent's number, so also ask the gate. */
    if (self == 0 || self != word_load(&owning_process, ORDER_RELAXED) ||
        (is_handler && read_gate(ORDER_RELAXED).forks)) {
        free_abandoned_slots(survivor);
        /* Release: either word lets writers in, and they must find the slots as we left them. */
        word_store(&owning_process, self, ORDER_RELEASE);
        word_store(&atomrt_gate, GATE_OPEN, ORDER_RELEASE);
    }
    word_store(&recovering_thread, 0, ORDER_RELEASE);
    atomrt_unmute_valgrind();
}

COLD void atomrt_after_fork_in_child(void)
{
    recover(port_thread_id(), true);
}

COLD void atomrt_recover_if_forked(void)
{
    /* Acquire pairs with before_fork, so that the process number is this fork's. */
    if (!read_gate(ORDER_ACQUIRE).forks)
        return;
    uint32_t owner = word_load(&owning_process, ORDER_ACQUIRE);
    uint32_t self = atomrt_process_id();
    /* A task from vfork or clone(CLONE_VM) has another number too, but shares the live table. */
    if (owner == 0 || self == 0 || self == owner || !atomrt_is_libc_thread())
        return;
    recover(word_load(&forking_thread, ORDER_RELAXED), false);
}

static void before_fork(void)
{
    word_announce(&forking_thread, port_thread_id());
    word_announce(&owning_process, atomrt_is_libc_thread() ? atomrt_process_id() : 0);
    /* Release: whoever finds the gate closed for a fork sees those two. */
    change_gate(OP_ADD, GATE_ONE_FORK, ORDER_RELEASE);
}

static void after_fork_in_parent(void)
{
    /* Relaxed: in the parent, a closed gate only makes writers find out that this is no child. */
    change_gate(OP_SUB, GATE_ONE_FORK, ORDER_RELAXED);
}

void atomrt_hook_forks(void)
{
    static uint32_t is_registered;
    /* Relaxed: it guards no data. */
    if (word_replace(&is_registered, 0, 1, ORDER_RELAXED))
        pthread_atfork(before_fork, after_fork_in_parent, atomrt_after_fork_in_child);
}
