/*
 * The restartable table's sequences on x86-64. Stores keep their order by themselves, so there are
 * no fences. base/rseq.h has the contract.
 */
#ifndef ATOMRT_ARCH_X86_RSEQ_H
#define ATOMRT_ARCH_X86_RSEQ_H

#include "base/rseq.h"
#include "copy.h"

#define PORT_HAS_RSEQ
#define PORT_CLAIMS_IN_RSEQ

/*
 * A sequence runs from label 91 to 92, and aborts to 93, which follows the C library's signature.
 * That lies in line, where unwinders know it. The store that arms the sequence is its first, so
 * that no padding can come between the two. The kernel reads an armed descriptor for ever after,
 * and our module may be unloaded, so every way out disarms it.
 */
// clang-format off
#define ARM_SEQUENCE \
    ".pushsection .data.rel.ro.atomrt_rseq, \"aw\"\n\t" \
    ".balign 32\n" \
    "90: .quad 0, 91f, 92f - 91f, 93f\n\t" \
    ".popsection\n\t" \
    "lea 90b(%%rip), %%r11\n" \
    "91: mov %%r11, %%fs:8(%[area])\n\t"
#define DISARM "movq $0, %%fs:8(%[area])\n\t"

/* The signature is the operand of a NOP, which keeps disassemblers in step. */
#define ON_ABORT ".byte 0x0f, 0x1f, 0x05\n\t.long 0x53053053\n93: " DISARM

#define CHECK_GUARDS \
    ARM_SEQUENCE \
    "mov %c[owner](%[copy]), %%r9\n\t" \
    "mov %%fs:0, %%r11\n\t" \
    "cmp %%r11, (%%r9)\n\t" \
    "jne 93f\n\t" \
    ".irp guard, 0, 16\n\t" \
    "mov \\guard(%[copy]), %%r11\n\t" \
    "mov (%%r11), %%r11\n\t" \
    "cmp 8 + \\guard(%[copy]), %%r11\n\t" \
    "jne 93f\n\t" \
    ".endr\n\t"

#define GUARDED_COPY(unit) \
    __asm__ goto(CHECK_GUARDS \
        JUMP_IF_SHORT(unit, "60f") COPY_LONG(unit, to, from) \
        "jmp 61f\n" \
        "60: " COPY_SHORT(unit, "61f") \
        "61: mov %[value], (%[word])\n" \
        "92: " DISARM AFTER_##unit \
        "jmp %l[committed]\n\t" \
        ON_ABORT AFTER_##unit \
        : \
        : [area] "r"(area), [copy] "r"(copy), OFFSET_IN(copy, owner), [to] "r"(copy->to), \
          [from] "r"(copy->from), [size] "r"(copy->size), [word] "r"(copy->word), \
          [value] "r"(copy->value) \
        : "r9", "r11", "memory", "cc", ALL_VECTORS \
        : committed)

#define GUARDED_COMPARE(unit, COMPARE) \
    __asm__ goto(CHECK_GUARDS \
        COMPARE("92f") \
        DISARM AFTER_##unit \
        "jmp %l[equal]\n" \
        "92: " DISARM AFTER_##unit \
        "jmp %l[different]\n\t" \
        ON_ABORT AFTER_##unit \
        : \
        : [area] "r"(area), [copy] "r"(copy), OFFSET_IN(copy, owner), [to] "r"(copy->to), \
          [other] "r"(copy->from), [size] "r"(copy->size) \
        : "r9", "r11", "memory", "cc", ALL_VECTORS \
        : equal, different)

#define CLAIM \
    "cmpl $0, %%fs:4(%[area])\n\t" \
    "js %l[nothing]\n\t" \
    "mov %[claimable], %%eax\n\t" \
    ARM_SEQUENCE \
    "mov %%fs:0, %%r11\n\t" \
    "lock cmpxchg %%r11, (%[slot])\n\t" \
    "jne 93f\n\t"

#define CHECK_CLAIM \
    "xor %%eax, %%eax\n\t" \
    ARM_SEQUENCE \
    "mov %%fs:0, %%r11\n\t" \
    "cmp %%r11, (%[slot])\n\t" \
    "jne 93f\n\t" \
    "cmp %[stamp], %c[version](%[slot])\n\t" \
    "jne 93f\n\t" \
    "mov %%rax, 24 + %c[job](%[slot])\n\t" \
    "mov $1, %%eax\n\t"

/* The top bit of `wakeups` and all of `standoff`. Two tests would slow a small store by 5%. */
#define TEST_FOR_WAITERS "testq $-0x80000000, %c[wakeups](%[slot])\n\t"

/*
 * The abort handler must learn how far the sequence got, from RAX and the carry flag:
 *
 *   RAX = 7, which is no owner   published; a copy that needs the flags sets this first
 *   RAX = 1 with carry           published, by a SUB that costs less than an XADD would
 *   RAX = 0 or 1 otherwise       not published, but the slot may be claimed
 *   any other RAX                the claim failed
 *
 * A failed claim can leave RAX = 1 but never with carry. An abort after the commit finds the job over.
 */
#define WRITE_SEQUENCE(unit, entry, copy, aside) \
    entry \
    "imul $-1, %[to], %%r11\n\t" \
    "mov %%r11, %c[job](%[slot])\n\t" \
    "mov %[size], 8 + %c[job](%[slot])\n\t" \
    "imul $-1, %[from], %%r11\n\t" \
    "mov %%r11, 16 + %c[job](%[slot])\n\t" \
    "subq $-1, %c[version](%[slot])\n\t" \
    copy \
    "incq %c[version](%[slot])\n\t" \
    "movq $1, (%[slot])\n\t" \
    DISARM AFTER_##unit \
    TEST_FOR_WAITERS \
    "je %l[end]\n\t" \
    "jmp %l[waiters]\n" \
    aside \
    ON_ABORT AFTER_##unit \
    "setc %%r11b\n\t" \
    "cmp $7, %%rax\n\t" \
    "je 94f\n\t" \
    "cmp $1, %%rax\n\t" \
    "ja %l[nothing]\n\t" \
    "jb %l[claim]\n\t" \
    "test %%r11b, %%r11b\n\t" \
    "je %l[claim]\n" \
    "94:"

#define ONE_SCRATCH() "r11"
#define TWO_SCRATCH() "r9", "r11"
#define RUN_WRITE(text, scratch, its_area, its_slot, ...) \
    ({ \
        __label__ nothing, claim, mismatch, waiters, end; \
        enum reach reach_; \
        ptrdiff_t offset_ = its_area; \
        /* Left to itself, the compiler moves the arguments about to make room. */ \
        register void *slot_ __asm__("r8") = its_slot; \
        register ptrdiff_t area_ __asm__("r10") = offset_; \
        __asm__ goto(text \
            : \
            : [area] "r"(area_), [slot] "r"(slot_), \
              OFFSET_IN(its_slot, job), OFFSET_IN(its_slot, version), \
              OFFSET_IN(its_slot, wakeups), __VA_ARGS__ \
            : "rax", scratch(), "memory", "cc", ALL_VECTORS \
            : nothing, claim, mismatch, waiters, end); \
        reach_ = REACHED_PUBLICATION; \
        if (0) nothing: reach_ = REACHED_NOTHING; \
        if (0) claim: reach_ = REACHED_CLAIM; \
        if (0) mismatch: reach_ = REACHED_MISMATCH; \
        if (0) waiters: reach_ = REACHED_WAITERS; \
        if (0) end: reach_ = REACHED_END; \
        reach_; \
    })

#define COPY_PUBLISHED(copy) "mov $7, %%eax\n\t" copy

#define port_write_claimed(unit, its_stamp, its_to, its_from, its_size, ...) \
    RUN_WRITE(WRITE_SEQUENCE(unit, CHECK_CLAIM, \
            COPY_PUBLISHED(JUMP_IF_SHORT(unit, "60f") COPY_LONG(unit, to, from) "61: "), \
            "60: " COPY_SHORT(unit, "61b") "92:\n\t"), \
        TWO_SCRATCH, __VA_ARGS__, [stamp] "r"(its_stamp), [to] "r"(its_to), [from] "r"(its_from), \
        [size] "r"(its_size))

/* The loops that read set the carry flag, so RAX is 0 until it is clear again. */
#define port_claim_and_write_long(owner, exchanges, compares, its_other, its_to, its_from, \
                                  its_size, ...) \
    RUN_WRITE(WRITE_SEQUENCE(32, \
            CLAIM \
            ".if " #exchanges " || " #compares "\n\t" \
            "xor %%eax, %%eax\n\t" \
            ".if " #exchanges "\n\t" COPY_LONG(32, other, to) \
            ".else\n\t" COMPARE_LONG("92f") \
            ".endif\n\t" \
            "add $1, %%eax\n\t" \
            ".endif\n\t", \
            COPY_PUBLISHED(COPY_LONG(32, to, from)), \
            "92: .if " #compares "\n\t" \
            DISARM AFTER_32 \
            "jmp %l[mismatch]\n\t" \
            ".endif\n\t"), \
        TWO_SCRATCH, __VA_ARGS__, [claimable] "m"(owner), [other] "r"(its_other), [to] "r"(its_to), \
        [from] "r"(its_from), [size] "r"(its_size))

/* A mismatch reaches `other` only after the sequence, since an abort needs what was expected. */
#define port_claim_and_write_chunks(unit, owner, its_count, its_tail, exchanges, compares, \
                                    its_other, its_to, its_from, its_size, ...) \
    RUN_WRITE(WRITE_SEQUENCE(unit, \
            CLAIM \
            ".if " #compares "\n\t" \
            EACH_ASSEMBLED_CHUNK(unit, LOAD_OBJECT) \
            EACH_ASSEMBLED_CHUNK(unit, COMPARE_CHUNK) EQUAL_##unit \
            "jne 80f\n\t" \
            ".endif\n\t" \
            EACH_ASSEMBLED_CHUNK(unit, LOAD_DESIRED) \
            ".if " #exchanges "\n\t" \
            EACH_ASSEMBLED_CHUNK(unit, SAVE_OBJECT) \
            ".endif\n\t", \
            EACH_ASSEMBLED_CHUNK(unit, STORE_OBJECT), \
            ".if " #compares "\n" \
            "80: movq $1, (%[slot])\n" \
            "92: " DISARM \
            EACH_ASSEMBLED_CHUNK(unit, STORE_OTHER) AFTER_##unit \
            "jmp %l[mismatch]\n\t" \
            ".else\n" \
            "92:\n\t" \
            ".endif\n\t"), \
        ONE_SCRATCH, __VA_ARGS__, [claimable] "m"(owner), \
        [count] "i"(its_count), [tail] "i"(its_tail), [other] "r"(its_other), [to] "r"(its_to), \
        [from] "r"(its_from), [size] "r"(its_size))
// clang-format on

INLINE bool port_guarded_copy(ptrdiff_t area, const struct guarded_copy *copy)
{
    if (cpu_has(CPU_AVX2))
        GUARDED_COPY(32);
    else
        GUARDED_COPY(16);
    return false;
committed:
    return true;
}

INLINE enum comparison port_guarded_compare(ptrdiff_t area, const struct guarded_copy *copy)
{
    if (cpu_has(CPU_AVX2) && copy->size >= 128)
        GUARDED_COMPARE(32, COMPARE_LONG);
    else
        GUARDED_COMPARE(16, COMPARE_ANY);
    return COMPARISON_ABORTED;
equal:
    return COMPARED_EQUAL;
different:
    return COMPARED_DIFFERENT;
}

INLINE void port_restore_keys(uint64_t rights)
{
    if (cpu_has(CPU_KEYS))
        __asm__ volatile("wrpkru" : : "a"((uint32_t)rights), "c"(0), "d"(0) : "memory");
}

/* Each bit of PKRU denies something. */
INLINE uint64_t port_open_keys(void)
{
    uint32_t rights = 0;
    if (cpu_has(CPU_KEYS))
        __asm__ volatile("rdpkru" : "=a"(rights) : "c"(0) : "rdx");
    port_restore_keys(0);
    return rights;
}

#endif
