/*
 * The gate is one word that can send every write down the slow path, at no cost to the fast one.
 *
 * A fast path claims its slot by a compare-and-swap that expects the gate's value. An open gate is
 * OWNER_FREE. Each reason to close it adds to that, which gives a value that no slot's owner has,
 * so every such claim fails. The slow path then looks at the reasons.
 */
#ifndef ATOMRT_TABLE_SLOTS_GATE_H
#define ATOMRT_TABLE_SLOTS_GATE_H

#include "table/slots/slot.h"

extern HIDDEN uint32_t atomrt_gate;

/* Multiples of 4 keep a closed gate odd and above OWNER_VACANT, while thread IDs are even. */
enum { GATE_OPEN = OWNER_FREE, GATE_ONE_FORK = 1 << 2, GATE_BARE_TASKS = 1 << 30 };

struct gate {
    uintptr_t expected_owner; /* by a fast path's claim */
    unsigned forks;           /* under way, so that this may be a child that has not recovered */
    bool has_bare_tasks;      /* so that every owner must pin its slot */
};

/* Relaxed will do for a claim: a child is born with the gate closed, and a parent is safe. */
INLINE struct gate read_gate(enum order order)
{
    uint32_t word = SYSTEM_FORKS ? word_load(&atomrt_gate, order) : GATE_OPEN;
    return (struct gate){word, word % GATE_BARE_TASKS / GATE_ONE_FORK, word & GATE_BARE_TASKS};
}

INLINE void change_gate(enum operation operation, uint32_t reason, enum order order)
{
    native_update(operation, sizeof atomrt_gate, &atomrt_gate, reason, order);
}

#endif
