/*
 * The restartable table's sequences on AArch64. base/rseq.h has the contract.
 *
 * DMB ISHST keeps a job's description before its odd sequence, and that before the object's bytes.
 * STLR makes whoever sees the even sequence see the bytes, and DMB ISH does so for a step's commit.
 */
#ifndef ATOMRT_ARCH_AARCH64_RSEQ_H
#define ATOMRT_ARCH_AARCH64_RSEQ_H

#include "base/rseq.h"

#define PORT_HAS_RSEQ

/*
 * A sequence runs from label 91 to 92, and aborts to 93, which follows the C library's signature, a
 * BRK. That lies in line, where unwinders know it. `self` is the thread's name throughout the body.
 *
 * Until the descriptor is armed, a signal may move a fiber to another thread, and a plain store
 * would then arm the old thread. But a signal makes an exclusive store fail, and the second MRS
 * covers the time before the exclusive load.
 *
 * The kernel reads an armed descriptor for ever after, and our module may be unloaded. An abort
 * disarms it, and every other way out is label 94, which is still inside for the fiber's sake. An
 * abort may thus come after the commit, so a commit must show in a register too.
 */
// clang-format off
#define SEQUENCE(body) \
    ".pushsection .data.rel.ro.atomrt_rseq, \"aw\"\n\t" \
    ".balign 32\n" \
    "90: .quad 0, 91f, 92f - 91f, 93f\n\t" \
    ".popsection\n\t" \
    "adrp %[scratch], 90b\n\t" \
    "add %[scratch], %[scratch], :lo12:90b\n" \
    "91: mrs %[self], tpidr_el0\n\t" \
    "add %[armed], %[self], %[descriptor]\n\t" \
    "ldxr %[last], [%[armed]]\n\t" \
    "mrs %[last], tpidr_el0\n\t" \
    "cmp %[last], %[self]\n\t" \
    "b.ne 93f\n\t" \
    "stxr %w[last], %[scratch], [%[armed]]\n\t" \
    "cbnz %w[last], 93f\n\t" \
    body \
    "94: str xzr, [%[armed]]\n" \
    "92: b 93f\n\t" \
    ".inst 0xd428bc00\n" \
    "93:"

/* The operands of every sequence. */
#define TEMPORARIES \
    [scratch] "=&r"((uintptr_t){0}), [last] "=&r"((uintptr_t){0}), [self] "=&r"((uintptr_t){0}), \
    [armed] "=&r"((uintptr_t){0})
#define DESCRIPTOR(area) [descriptor] "r"((uintptr_t)(area) + offsetof(struct restart_area, descriptor))

#define COPY_ONE(suffix, reg, at) \
    "ldr" suffix " " reg ", [%[from], " at "]\n\t" \
    "str" suffix " " reg ", [%[to], " at "]\n\t"

/* Any size: 64 bytes at a time, then 16, of which the last may overlap. Below 16, byte by byte. */
#define COPY_ANY \
    "mov %[scratch], #0\n\t" \
    "cmp %[size], #16\n\t" \
    "b.hs 73f\n\t" \
    "cbz %[size], 79f\n" \
    "71: " COPY_ONE("b", "%w[last]", "%[scratch]") \
    "add %[scratch], %[scratch], #1\n\t" \
    "cmp %[scratch], %[size]\n\t" \
    "b.lo 71b\n\t" \
    "b 79f\n" \
    "72: add %[last], %[from], %[scratch]\n\t" \
    "ldp q0, q1, [%[last]]\n\t" \
    "ldp q2, q3, [%[last], #32]\n\t" \
    "add %[last], %[to], %[scratch]\n\t" \
    "stp q0, q1, [%[last]]\n\t" \
    "stp q2, q3, [%[last], #32]\n\t" \
    "add %[scratch], %[scratch], #64\n" \
    "73: sub %[last], %[size], %[scratch]\n\t" \
    "cmp %[last], #64\n\t" \
    "b.hi 72b\n\t" \
    "sub %[last], %[size], #16\n\t" \
    "b 75f\n" \
    "74: " COPY_ONE("", "q0", "%[scratch]") \
    "add %[scratch], %[scratch], #16\n" \
    "75: cmp %[scratch], %[last]\n\t" \
    "b.lo 74b\n\t" \
    COPY_ONE("", "q0", "%[last]") \
    "79:\n\t"

/* From the end, `unit` bytes at a time, for as long as `left` has as many. */
#define COMPARE_BACKWARDS(unit, suffix, reg, differs) \
    "b 66f\n" \
    "65: sub %[left], %[left], #" #unit "\n\t" \
    "ldr" suffix " %" reg "[scratch], [%[to], %[left]]\n\t" \
    "ldr" suffix " %" reg "[last], [%[from], %[left]]\n\t" \
    "cmp %[scratch], %[last]\n\t" \
    "b.ne " differs "\n" \
    "66: cmp %[left], #" #unit "\n\t" \
    "b.hs 65b\n\t"

#define CHECK_GUARDS \
    "ldr %[scratch], [%[owner]]\n\t" \
    "cmp %[scratch], %[self]\n\t" \
    "b.ne 94f\n\t" \
    ".irp guard, 0, 16\n\t" \
    "ldp %[scratch], %[last], [%[copy], #\\guard]\n\t" \
    "ldr %[scratch], [%[scratch]]\n\t" \
    "cmp %[scratch], %[last]\n\t" \
    "b.ne 94f\n\t" \
    ".endr\n\t"

/*
 * The first fence is here because the thread may have been aborted just after an earlier commit.
 * The post-indexed store commits and, in the same instruction, moves `word`.
 */
INLINE bool port_guarded_copy(ptrdiff_t area, const struct guarded_copy *copy)
{
    uintptr_t *word = copy->word;
    __asm__ volatile(SEQUENCE(
        CHECK_GUARDS
        "dmb ishst\n\t"
        COPY_ANY
        "dmb ish\n\t"
        "str %[value], [%[word]], #8\n")
        : [word] "+&r"(word), TEMPORARIES
        : DESCRIPTOR(area), [copy] "r"(copy), [owner] "r"(copy->owner), [to] "r"(copy->to),
          [from] "r"(copy->from), [size] "r"(copy->size), [value] "r"(copy->value)
        : "memory", "cc", "v0", "v1", "v2", "v3");
    return word != copy->word;
}

INLINE enum comparison port_guarded_compare(ptrdiff_t area, const struct guarded_copy *copy)
{
    enum comparison result = COMPARISON_ABORTED;
    size_t left = copy->size;
    __asm__ volatile(SEQUENCE(
        CHECK_GUARDS
        COMPARE_BACKWARDS(8, "", "x", "67f") COMPARE_BACKWARDS(1, "b", "w", "67f")
        "mov %w[result], %[equal]\n\t"
        "b 94f\n"
        "67: mov %w[result], %[different]\n")
        : [result] "+&r"(result), [left] "+&r"(left), TEMPORARIES
        : DESCRIPTOR(area), [copy] "r"(copy), [owner] "r"(copy->owner), [to] "r"(copy->to),
          [from] "r"(copy->from), [equal] "i"(COMPARED_EQUAL), [different] "i"(COMPARED_DIFFERENT)
        : "memory", "cc");
    return result;
}

/* `state` starts at the slot's sequence. Publishing moves it on, and the end makes it 0. */
#define WRITE_SEQUENCE SEQUENCE( \
    "ldr %[scratch], [%[slot]]\n\t" \
    "ldr %[last], [%[state]]\n\t" \
    "cmp %[scratch], %[self]\n\t" \
    "ccmp %[last], %[stamp], #0, eq\n\t" \
    "b.ne 94f\n\t" \
    "neg %[scratch], %[to]\n\t" \
    "stp %[scratch], %[size], [%[slot], %[job]]\n\t" \
    "neg %[scratch], %[from]\n\t" \
    "stp %[scratch], xzr, [%[slot], %[job] + 16]\n\t" \
    "add %[scratch], %[stamp], #1\n\t" \
    "dmb ishst\n\t" \
    "str %[scratch], [%[state]], #8\n\t" \
    "dmb ishst\n\t" \
    COPY_ANY \
    "add %[scratch], %[stamp], #2\n\t" \
    "sub %[last], %[state], #8\n\t" \
    "stlr %[scratch], [%[last]]\n\t" \
    "mov %[scratch], #1\n\t" \
    "stlr %[scratch], [%[slot]]\n\t" \
    "mov %[state], #0\n")

/* The full fence is seq_cst's trailing one. */
#define port_write_claimed(unit, its_stamp, its_to, its_from, its_size, its_area, its_slot) \
    ({ \
        const uintptr_t *state_ = &(its_slot)->version; \
        __asm__ volatile(WRITE_SEQUENCE \
            : [state] "+&r"(state_), TEMPORARIES \
            : DESCRIPTOR(its_area), [slot] "r"(its_slot), [stamp] "r"(its_stamp), [to] "r"(its_to), \
              [from] "r"(its_from), [size] "r"(its_size), OFFSET_IN(its_slot, job) \
            : "memory", "cc", "v0", "v1", "v2", "v3"); \
        port_fence(ORDER_SEQ_CST); \
        UNLIKELY(state_) \
            ? (state_ == &(its_slot)->version ? REACHED_CLAIM : REACHED_PUBLICATION) \
            : port_load(4, &(its_slot)->wakeups, ORDER_RELAXED) >> 31 | \
              port_load(4, &(its_slot)->standoff, ORDER_RELAXED) ? REACHED_WAITERS : REACHED_END; \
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
INLINE uint64_t port_open_keys(void)
{
    uint64_t rights = 0;
    if (cpu_has(CPU_KEYS))
        __asm__ volatile("mrs %0, " KEY_RIGHTS : "=r"(rights));
    port_restore_keys(UINT64_C(0x7777777777777777));
    return rights;
}

#endif
