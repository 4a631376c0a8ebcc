/*
 * What a port's restartable sequences work on. If the kernel preempts a thread inside a sequence,
 * or gives it a signal, the thread resumes at the sequence's abort address instead. Outside one, a
 * fiber may move to another thread at any instruction. So each sequence reads the thread's name,
 * its port_thread_id, for itself.
 *
 * port_guarded_copy(area, copy) returns whether it committed. Earlier stores come before its copy,
 * and its commit is a release.
 *
 * port_guarded_compare(area, copy) has the same guards. It only compares `to` with `from`, and
 * gives an enum comparison.
 *
 * port_write_claimed(unit, stamp, to, from, size, area, slot) checks that the thread owns the slot
 * and that the sequence is `stamp`. It describes, publishes and makes the copy, with vectors of
 * `unit` bytes, frees the slot, and gives an enum reach. The port_claim_and_write forms instead
 * begin by claiming the slot from the given owner, unless the thread is unregistered, and
 * read the old value themselves. The _long form is for at least four wide vectors.
 *
 * `area` is the offset of the thread's struct restart_area from its thread pointer.
 *
 * port_open_keys() gives the thread access to memory of every protection key, where the CPU has
 * those. It returns the rights for port_restore_keys(rights).
 */
#ifndef ATOMRT_BASE_RSEQ_H
#define ATOMRT_BASE_RSEQ_H

#include "base/base.h"

/* The start of Linux's struct rseq, which the C library registers for each thread. */
struct restart_area {
    uint32_t unused;
    int32_t cpu;         /* negative unless registered */
    uint64_t descriptor; /* of the sequence that the thread is in */
};

/*
 * If `owner` names this thread and each guard holds its value: copy, and then commit by storing
 * `value` to `word`.
 */
struct guarded_copy {
    struct {
        const uintptr_t *word;
        uintptr_t value;
    } guards[2];
    const uintptr_t *owner;
    void *to;
    const void *from;
    size_t size;
    uintptr_t *word;
    uintptr_t value;
};

enum comparison { COMPARISON_ABORTED, COMPARED_EQUAL, COMPARED_DIFFERENT };

/* How far a write got in its one sequence. */
enum reach {
    REACHED_NOTHING,     /* the slot was not free */
    REACHED_CLAIM,       /* or was aborted just before it */
    REACHED_PUBLICATION, /* so the write will happen, whoever finishes it */
    REACHED_MISMATCH, /* a comparison failed, and the slot is free again unless the form is _long */
    REACHED_WAITERS,  /* all is done, but another thread sleeps or asks for a standoff */
    REACHED_END
};

/*
 * A port's assembly finds its way in the table's slot by these. The slot begins with its owner, 1
 * if free. At `job` it has four words for a copy: the negated destination, the size, the negated
 * source, and the progress. That is 0 in a free slot, but a sequence that starts after the claim
 * must clear it, since a signal handler may have come between. There are waiters if the top bit
 * of the 32-bit `wakeups` is set, or `standoff`, which follows it, is not 0.
 */
#define OFFSET_IN(pointer, member) [member] "i"(offsetof(__typeof__(*(pointer)), member))

#endif
