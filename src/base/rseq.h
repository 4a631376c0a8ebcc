/*
 * The contract of a port's restartable sequences (Linux's rseq). If the kernel preempts a thread
 * inside one, or gives it a signal, the thread resumes at its abort handler instead. Outside one, a
 * fiber may move to another thread at any instruction, so each reads port_thread_id for itself.
 *
 * In all of these, `area` is the offset of the thread's struct restart_area from its thread
 * pointer. Each port opens its assembly with the C that it stands for.
 *
 * port_guarded_copy(area, copy) returns whether it committed. Earlier stores come before its copy,
 * and its commit is a release.
 *
 * port_guarded_compare(area, copy) has the same guards, but only compares `to` with `from`. It
 * gives an enum comparison.
 *
 * port_write_claimed(unit, version, to, from, size, area, slot) checks that the thread owns the
 * slot, and that it has this version. It describes, publishes and makes the copy, with vectors of
 * `unit` bytes, frees the slot, and gives an enum reach.
 *
 * port_claim_and_write_chunks and port_claim_and_write_long are optional. They claim the slot and
 * read the old value too. See arch/x86/rseq.h.
 *
 * port_open_keys() gives the thread access to memory of every protection key, where the CPU has
 * those. It returns the rights for port_restore_keys(rights).
 *
 * The writes are macros, so that they can use struct slot and the other names of table/slots/.
 */
#ifndef ATOMRT_BASE_RSEQ_H
#define ATOMRT_BASE_RSEQ_H

#include "base/base.h"

/* The start of Linux's struct rseq, which the C library registers for each thread. */
struct restart_area {
    uint32_t unused;
    int32_t cpu;         /* negative unless registered */
    uint64_t descriptor; /* of the restartable sequence that the thread is in; 0 disarms */
};

struct guard {
    const uintptr_t *word;
    uintptr_t value;
};

/*
 * If `owner` has this thread's ID and each guard's word has its value: copy, and then commit by
 * storing `value` to `word`.
 */
struct guarded_copy {
    struct guard version, progress;
    const uintptr_t *owner;
    void *to;
    const void *from;
    size_t size;
    uintptr_t *word;
    uintptr_t value;
};

enum comparison { COMPARISON_ABORTED, COMPARED_EQUAL, COMPARED_DIFFERENT };

/* How far a write got in its one restartable sequence. */
enum reach {
    REACHED_NOTHING,     /* the slot was not free */
    REACHED_CLAIM,       /* nothing is published, but the slot may be claimed */
    REACHED_PUBLICATION, /* so the write will happen, whoever finishes it */
    REACHED_MISMATCH,    /* a comparison failed; only the _long form still has the slot */
    REACHED_WAITERS,     /* all is done, but another thread sleeps or asks for a standoff */
    REACHED_END
};

/* A label that is unique to one asm statement. */
#define LABEL(name) ".L" #name "_%="

/* An asm operand for the offset of pointer->member. */
#define OFFSET_AS(name, pointer, member) [name] "i"(offsetof(__typeof__(*(pointer)), member))

/*
 * Linux's struct rseq_cs, which says where the restartable sequence starts, ends and aborts to. Its
 * first two members, a version and flags, are 0.
 */
// clang-format off
#define RSEQ_DESCRIPTOR \
    ".pushsection .data.rel.ro.atomrt_rseq, \"aw\"\n\t" \
    ".balign 32\n" \
    LABEL(descriptor) ": .long 0, 0\n\t" \
    ".quad " LABEL(start) ", " LABEL(end) " - " LABEL(start) ", " LABEL(abort) "\n\t" \
    ".popsection\n\t"
// clang-format on

#endif
