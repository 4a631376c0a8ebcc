/*
 * The restartable table's sequences on AArch64. base/sequence.h has the contract.
 *
 * DMB ISHST keeps a job's description before its odd sequence, and that before the object's bytes.
 * STLR makes whoever sees the even sequence, or a step's commit, see the bytes.
 */
#ifndef ATOMRT_ARCH_AARCH64_SEQUENCES_H
#define ATOMRT_ARCH_AARCH64_SEQUENCES_H

#include "base/sequence.h"

#define PORT_HAS_SEQUENCES

/*
 * The abort address follows the C library's signature, which is a BRK. It lies in line, where
 * unwinders know it. The kernel reads an armed descriptor for ever after, and our module may be
 * unloaded, so every way out disarms it. `state` becomes 0 on success.
 */
// clang-format off
#define SEQUENCE(body) \
    ".pushsection .data.rel.ro.atomrt_sequences, \"aw\"\n\t" \
    ".balign 32\n" \
    "90: .quad 0, 91f, 92f - 91f, 93f\n\t" \
    ".popsection\n\t" \
    "adrp %[scratch], 90b\n\t" \
    "add %[scratch], %[scratch], :lo12:90b\n" \
    "91: str %[scratch], [%[area], #8]\n\t" \
    body \
    "92: mov %[state], #0\n\t" \
    "b 93f\n\t" \
    ".inst 0xd428bc00\n" \
    "93: str xzr, [%[area], #8]"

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
#define COMPARE_BACKWARDS(unit, suffix, reg) \
    "b 66f\n" \
    "65: sub %[left], %[left], #" #unit "\n\t" \
    "ldr" suffix " %" reg "[scratch], [%[to], %[left]]\n\t" \
    "ldr" suffix " %" reg "[last], [%[from], %[left]]\n\t" \
    "cmp %[scratch], %[last]\n\t" \
    "b.ne 67f\n" \
    "66: cmp %[left], #" #unit "\n\t" \
    "b.hs 65b\n\t"

#define CHECK_GUARDS \
    ".irp guard, 0, 16, 32\n\t" \
    "ldp %[scratch], %[last], [%[copy], #\\guard]\n\t" \
    "ldr %[scratch], [%[scratch]]\n\t" \
    "cmp %[scratch], %[last]\n\t" \
    "b.ne 93f\n\t" \
    ".endr\n\t"

/* The fence comes first, because the thread may have been aborted just after an earlier commit. */
INLINE bool port_guarded_copy(ptrdiff_t area, const struct guarded_copy *copy)
{
    uintptr_t state = 1;
    uintptr_t scratch;
    uintptr_t last;
    __asm__ volatile(SEQUENCE(
        CHECK_GUARDS
        "dmb ishst\n\t"
        COPY_ANY
        "stlr %[value], [%[word]]\n")
        : [state] "+&r"(state), [scratch] "=&r"(scratch), [last] "=&r"(last)
        : [area] "r"(port_thread_id() + (uintptr_t)area), [copy] "r"(copy), [to] "r"(copy->to), [from] "r"(copy->from),
          [size] "r"(copy->size), [word] "r"(copy->word), [value] "r"(copy->value)
        : "memory", "cc", "v0", "v1", "v2", "v3");
    return state == 0;
}

INLINE enum comparison port_guarded_compare(ptrdiff_t area, const struct guarded_copy *copy)
{
    uintptr_t state = 1;
    uintptr_t scratch;
    uintptr_t last;
    size_t left = copy->size;
    __asm__ volatile(SEQUENCE(
        CHECK_GUARDS
        COMPARE_BACKWARDS(8, "", "x") COMPARE_BACKWARDS(1, "b", "w")
        "mov %[last], %[scratch]\n"
        "67: eor %[last], %[last], %[scratch]\n")
        : [state] "+&r"(state), [scratch] "=&r"(scratch), [last] "=&r"(last), [left] "+&r"(left)
        : [area] "r"(port_thread_id() + (uintptr_t)area), [copy] "r"(copy), [to] "r"(copy->to), [from] "r"(copy->from)
        : "memory", "cc");
    return state ? COMPARISON_ABORTED : last ? COMPARED_DIFFERENT : COMPARED_EQUAL;
}

/* The post-indexed store publishes and, in the same instruction, moves `state` off the sequence. */
#define WRITE_SEQUENCE SEQUENCE( \
    "ldr %[scratch], [%[slot]]\n\t" \
    "ldr %[last], [%[state]]\n\t" \
    "cmp %[scratch], %[self]\n\t" \
    "ccmp %[last], %[stamp], #0, eq\n\t" \
    "b.ne 93f\n\t" \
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
    "stlr %[scratch], [%[slot]]\n")

/* The full fence is seq_cst's trailing one. */
#define port_write_claimed(unit, its_stamp, its_to, its_from, its_size, its_area, its_slot) \
    ({ \
        const uintptr_t *state_ = &(its_slot)->sequence; \
        uintptr_t scratch_, last_; \
        __asm__ volatile(WRITE_SEQUENCE \
            : [state] "+&r"(state_), [scratch] "=&r"(scratch_), [last] "=&r"(last_) \
            : [area] "r"(port_thread_id() + (uintptr_t)(its_area)), [slot] "r"(its_slot), \
              [self] "r"(port_thread_id()), [stamp] "r"(its_stamp), [to] "r"(its_to), \
              [from] "r"(its_from), [size] "r"(its_size), SLOT_OFFSET(its_slot, job) \
            : "memory", "cc", "v0", "v1", "v2", "v3"); \
        port_fence(ORDER_SEQ_CST); \
        UNLIKELY(state_) \
            ? (state_ == &(its_slot)->sequence ? REACHED_CLAIM : REACHED_PUBLICATION) \
            : (port_load(4, &(its_slot)->wakeups, ORDER_RELAXED) & 1) | \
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
