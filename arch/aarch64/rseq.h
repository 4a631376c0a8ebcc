/* Restartable sequences on AArch64. base/rseq.h has the contract. */
#ifndef ATOMRT_ARCH_AARCH64_RSEQ_H
#define ATOMRT_ARCH_AARCH64_RSEQ_H

#include "base/rseq.h"

#define PORT_HAS_RSEQ

/* The kernel aborts only to an address that follows the C library's signature, which is a BRK. */
#define GLIBC_SIGNATURE "0xd428bc00"

// clang-format off
/*
 * rseq { self = port_thread_id();
 *        load_exclusive(&area->descriptor);
 *        if (port_thread_id() != self) goto abort;
 *        if (!store_exclusive(&area->descriptor, &descriptor)) goto abort;
 *        body
 * leave: area->descriptor = 0; }
 * abort:
 *
 * We must arm the thread that we run on, but until then a signal may move a fiber to another. A
 * signal makes the exclusive store fail, and the second look at the ID covers the time before that.
 *
 * The kernel goes on reading an armed descriptor, and our module may be unloaded. An abort disarms
 * it, and so does `leave`, which is inside for the fiber's sake too. An abort can therefore come
 * after the commit, so each commit must also show in a register.
 */
#define RSEQ(body) \
    RSEQ_DESCRIPTOR \
    "adrp %[scratch], " LABEL(descriptor) "\n\t" \
    "add %[scratch], %[scratch], :lo12:" LABEL(descriptor) "\n" \
    LABEL(start) ": mrs %[self], tpidr_el0\n\t" \
    "add %[armed], %[self], %[descriptor]\n\t" \
    "ldxr %[last], [%[armed]]\n\t" \
    "mrs %[last], tpidr_el0\n\t" \
    "cmp %[last], %[self]\n\t" \
    "b.ne " LABEL(abort) "\n\t" \
    "stxr %w[last], %[scratch], [%[armed]]\n\t" \
    "cbnz %w[last], " LABEL(abort) "\n\t" \
    body \
    LABEL(leave) ": str xzr, [%[armed]]\n" \
    LABEL(end) ": b " LABEL(abort) "\n\t" \
    ".inst " GLIBC_SIGNATURE "\n" \
    LABEL(abort) ":"
#define LEAVE_IF_DIFFERENT "b.ne " LABEL(leave) "\n\t"

#define TEMPORARIES \
    [scratch] "=&r"((uintptr_t){0}), [last] "=&r"((uintptr_t){0}), [self] "=&r"((uintptr_t){0}), \
    [armed] "=&r"((uintptr_t){0})
#define DESCRIPTOR(area) [descriptor] "r"((uintptr_t)(area) + offsetof(struct restart_area, descriptor))

#define COPY_ONE(suffix, reg, at) \
    "ldr" suffix " " reg ", [%[from], " at "]\n\t" \
    "str" suffix " " reg ", [%[to], " at "]\n\t"

/*
 * memcpy(to, from, size), with `scratch` as i:
 *
 * if (size < 16) { for (i = 0; i < size; i++) move1(i); return; }
 * for (i = 0; size - i > 64; i += 64) move64(i);
 * for (; i < size - 16; i += 16) move16(i);
 * move16(size - 16);
 */
#define COPY_ANY \
    "mov %[scratch], #0\n\t" \
    "cmp %[size], #16\n\t" \
    "b.hs " LABEL(any_64_left) "\n\t" \
    "cbz %[size], " LABEL(copied) "\n" \
    LABEL(next_byte) ": " COPY_ONE("b", "%w[last]", "%[scratch]") \
    "add %[scratch], %[scratch], #1\n\t" \
    "cmp %[scratch], %[size]\n\t" \
    "b.lo " LABEL(next_byte) "\n\t" \
    "b " LABEL(copied) "\n" \
    LABEL(next_64) ": add %[last], %[from], %[scratch]\n\t" \
    "ldp q0, q1, [%[last]]\n\t" \
    "ldp q2, q3, [%[last], #32]\n\t" \
    "add %[last], %[to], %[scratch]\n\t" \
    "stp q0, q1, [%[last]]\n\t" \
    "stp q2, q3, [%[last], #32]\n\t" \
    "add %[scratch], %[scratch], #64\n" \
    LABEL(any_64_left) ": sub %[last], %[size], %[scratch]\n\t" \
    "cmp %[last], #64\n\t" \
    "b.hi " LABEL(next_64) "\n\t" \
    "sub %[last], %[size], #16\n\t" \
    "b " LABEL(any_16_left) "\n" \
    LABEL(next_16) ": " COPY_ONE("", "q0", "%[scratch]") \
    "add %[scratch], %[scratch], #16\n" \
    LABEL(any_16_left) ": cmp %[scratch], %[last]\n\t" \
    "b.lo " LABEL(next_16) "\n\t" \
    COPY_ONE("", "q0", "%[last]") \
    LABEL(copied) ":\n\t"

/* while (left >= unit) { left -= unit; if (memcmp(to + left, from + left, unit)) goto differs; } */
#define COMPARE_BACKWARDS(unit, suffix, reg) \
    "b " LABEL(any_left_##unit) "\n" \
    LABEL(compare_##unit) ": sub %[left], %[left], #" #unit "\n\t" \
    "ldr" suffix " %" reg "[scratch], [%[to], %[left]]\n\t" \
    "ldr" suffix " %" reg "[last], [%[from], %[left]]\n\t" \
    "cmp %[scratch], %[last]\n\t" \
    "b.ne " LABEL(differs) "\n" \
    LABEL(any_left_##unit) ": cmp %[left], #" #unit "\n\t" \
    "b.hs " LABEL(compare_##unit) "\n\t"

/*
 * if (*copy->owner != self) goto leave;
 * if (*copy->version.word != copy->version.value) goto leave;
 * if (*copy->progress.word != copy->progress.value) goto leave;
 */
#define CHECK_GUARD(guard) \
    "ldp %[scratch], %[last], [%[copy], %[" #guard "]]\n\t" \
    "ldr %[scratch], [%[scratch]]\n\t" \
    "cmp %[scratch], %[last]\n\t" \
    LEAVE_IF_DIFFERENT
#define CHECK_GUARDS \
    "ldr %[scratch], [%[owner]]\n\t" \
    "cmp %[scratch], %[self]\n\t" \
    LEAVE_IF_DIFFERENT \
    CHECK_GUARD(version) CHECK_GUARD(progress)
#define GUARD_OPERANDS DESCRIPTOR(area), [copy] "r"(copy), [owner] "r"(copy->owner), \
    OFFSET_AS(version, copy, version), OFFSET_AS(progress, copy, progress)

/* Stores, and in the same instruction moves the pointer on, which shows that it has. */
#define STORE_AND_MOVE(value, pointer) "str %[" #value "], [%[" #pointer "]], #" POINTER_MOVE "\n\t"
#define POINTER_MOVE "8"

/*
 * rseq { CHECK_GUARDS; store_fence(); memcpy(to, from, size); full_fence(); *word++ = value; }
 *
 * The copy must follow the last commit. That fence is here, and not after the commit, because the
 * thread may have been aborted just there. The second makes this commit a release.
 */
INLINE bool port_guarded_copy(ptrdiff_t area, const struct guarded_copy *copy)
{
    uintptr_t *word = copy->word;
    __asm__ volatile(RSEQ(
        CHECK_GUARDS
        "dmb ishst\n\t"
        COPY_ANY
        "dmb ish\n\t"
        STORE_AND_MOVE(value, word))
        : [word] "+&r"(word), TEMPORARIES
        : GUARD_OPERANDS, [to] "r"(copy->to), [from] "r"(copy->from), [size] "r"(copy->size),
          [value] "r"(copy->value)
        : "memory", "cc", "v0", "v1", "v2", "v3");
    return word != copy->word;
}

/* rseq { CHECK_GUARDS; result = memcmp(to, from, size) ? COMPARED_DIFFERENT : COMPARED_EQUAL; } */
INLINE enum comparison port_guarded_compare(ptrdiff_t area, const struct guarded_copy *copy)
{
    enum comparison result = COMPARISON_ABORTED;
    size_t left = copy->size;
    __asm__ volatile(RSEQ(
        CHECK_GUARDS
        COMPARE_BACKWARDS(8, "", "x") COMPARE_BACKWARDS(1, "b", "w")
        "mov %w[result], %[equal]\n\t"
        "b " LABEL(leave) "\n"
        LABEL(differs) ": mov %w[result], %[different]\n")
        : [result] "+&r"(result), [left] "+&r"(left), TEMPORARIES
        : GUARD_OPERANDS, [to] "r"(copy->to), [from] "r"(copy->from), [equal] "i"(COMPARED_EQUAL),
          [different] "i"(COMPARED_DIFFERENT)
        : "memory", "cc");
    return result;
}

/*
 * state = &slot->version;
 * rseq { if (slot->owner != self || slot->version != seen) goto leave;
 *        slot->job.target = disguise(to), .size = size, .source = disguise(from), .progress = 0;
 *        store_fence();        whoever sees the odd version sees the job
 *        *state++ = seen + 1;
 *        store_fence();        no byte changes before the version has
 *        memcpy(to, from, size);
 *        store_release(&slot->version, seen + 2);
 *        store_release(&slot->owner, OWNER_FREE);
 *        state = NULL; }
 *
 * The progress is 0 in a free slot, but a signal handler may have used the slot since our claim.
 */
#define WRITE_CLAIMED RSEQ( \
    "ldr %[scratch], [%[slot]]\n\t" \
    "ldr %[last], [%[state]]\n\t" \
    "cmp %[scratch], %[self]\n\t" \
    "ccmp %[last], %[seen], #0, eq\n\t" \
    LEAVE_IF_DIFFERENT \
    "neg %[scratch], %[to]\n\t" \
    "stp %[scratch], %[size], [%[slot], %[target]]\n\t" \
    "neg %[scratch], %[from]\n\t" \
    "stp %[scratch], xzr, [%[slot], %[source]]\n\t" \
    "add %[scratch], %[seen], #1\n\t" \
    "dmb ishst\n\t" \
    STORE_AND_MOVE(scratch, state) \
    "dmb ishst\n\t" \
    COPY_ANY \
    "add %[scratch], %[seen], #2\n\t" \
    "sub %[last], %[state], #" POINTER_MOVE "\n\t" \
    "stlr %[scratch], [%[last]]\n\t" \
    "mov %[scratch], %[free]\n\t" \
    "stlr %[scratch], [%[slot]]\n\t" \
    "mov %[state], #0\n")

/* The full fence is seq_cst's trailing one. */
#define port_write_claimed(unit, its_version, its_to, its_from, its_size, its_area, its_slot) \
    ({ \
        const uintptr_t *state_ = &(its_slot)->version; \
        __asm__ volatile(WRITE_CLAIMED \
            : [state] "+&r"(state_), TEMPORARIES \
            : DESCRIPTOR(its_area), [slot] "r"(its_slot), [seen] "r"(its_version), [to] "r"(its_to), \
              [from] "r"(its_from), [size] "r"(its_size), OFFSET_AS(target, its_slot, job.target), \
              OFFSET_AS(source, its_slot, job.source), [free] "i"(OWNER_FREE) \
            : "memory", "cc", "v0", "v1", "v2", "v3"); \
        port_fence(ORDER_SEQ_CST); \
        UNLIKELY(state_) \
            ? (state_ == &(its_slot)->version ? REACHED_CLAIM : REACHED_PUBLICATION) \
            : has_waiters(its_slot) ? REACHED_WAITERS : REACHED_END; \
    })
// clang-format on

/* POR_EL0, which older assemblers know only by number. */
#define KEY_RIGHTS "S3_3_C10_C2_4"

INLINE void port_restore_keys(uint64_t rights)
{
    if (cpu_has(CPU_KEYS))
        __asm__ volatile("msr " KEY_RIGHTS ", %0\n\tisb" : : "r"(rights) : "memory");
}

/* Each key has four bits, of which three allow reading, executing and writing. */
#define ALL_KEY_RIGHTS UINT64_C(0x7777777777777777)

INLINE uint64_t port_open_keys(void)
{
    uint64_t rights = 0;
    if (cpu_has(CPU_KEYS))
        __asm__ volatile("mrs %0, " KEY_RIGHTS : "=r"(rights));
    port_restore_keys(ALL_KEY_RIGHTS);
    return rights;
}

#endif
