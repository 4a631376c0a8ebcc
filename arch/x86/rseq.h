/*
 * Restartable sequences on x86-64. base/rseq.h has the contract. Stores keep their order by
 * themselves, so there are no fences. R11 is scratch throughout.
 */
#ifndef ATOMRT_ARCH_X86_RSEQ_H
#define ATOMRT_ARCH_X86_RSEQ_H

#include "base/rseq.h"
#include "copy.h"

#define PORT_HAS_RSEQ
#define PORT_CLAIMS_IN_RSEQ

// clang-format off
#define THREAD_ID THREAD_SEGMENT ":0"
#define IN_AREA(member) THREAD_SEGMENT ":%c[" #member "](%[area])"
#define IN_SLOT(member) "%c[" #member "](%[slot])"
#define AREA_OPERANDS(offset) [area] "r"(offset), \
    [cpu] "i"(offsetof(struct restart_area, cpu)), \
    [descriptor] "i"(offsetof(struct restart_area, descriptor))

/*
 * area->descriptor = &descriptor;
 *
 * That store is the first instruction inside, so that no padding can come between it and the start.
 * The kernel goes on reading an armed descriptor, and our module may be unloaded, so every way out
 * must disarm it.
 */
#define BEGIN_RSEQ \
    RSEQ_DESCRIPTOR \
    "lea " LABEL(descriptor) "(%%rip), %%r11\n" \
    LABEL(start) ": mov %%r11, " IN_AREA(descriptor) "\n\t"
#define END_RSEQ LABEL(end) ":\n\t"
#define DISARM "movq $0, " IN_AREA(descriptor) "\n\t"

/*
 * The kernel aborts only to an address that follows the C library's signature. Making that the
 * operand of a NOP keeps disassemblers in step. The handler lies in line, where unwinders know it.
 */
#define GLIBC_SIGNATURE "0x53053053"
#define NOP_WITH_OPERAND ".byte 0x0f, 0x1f, 0x05\n\t.long "
#define ABORT_HANDLER NOP_WITH_OPERAND GLIBC_SIGNATURE "\n" LABEL(abort) ": " DISARM
#define ABORT_IF_DIFFERENT "jne " LABEL(abort) "\n\t"

/*
 * if (*copy->owner != port_thread_id()) goto abort;
 * if (*copy->version.word != copy->version.value) goto abort;
 * if (*copy->progress.word != copy->progress.value) goto abort;
 */
#define CHECK_GUARD(guard) \
    "mov %c[" #guard "_word](%[copy]), %%r11\n\t" \
    "mov (%%r11), %%r11\n\t" \
    "cmp %c[" #guard "_value](%[copy]), %%r11\n\t" \
    ABORT_IF_DIFFERENT
#define CHECK_GUARDS \
    "mov %c[owner](%[copy]), %%r9\n\t" \
    "mov " THREAD_ID ", %%r11\n\t" \
    "cmp %%r11, (%%r9)\n\t" \
    ABORT_IF_DIFFERENT \
    CHECK_GUARD(version) CHECK_GUARD(progress)
#define GUARD_OPERANDS AREA_OPERANDS(area), [copy] "r"(copy), OFFSET_AS(owner, copy, owner), \
    OFFSET_AS(version_word, copy, version.word), OFFSET_AS(version_value, copy, version.value), \
    OFFSET_AS(progress_word, copy, progress.word), OFFSET_AS(progress_value, copy, progress.value)

/*
 * rseq { CHECK_GUARDS; memcpy(to, from, size); *word = value; }
 * goto committed;
 */
#define GUARDED_COPY(unit) \
    __asm__ goto(BEGIN_RSEQ CHECK_GUARDS \
        JUMP_IF_SHORT(unit) COPY_LONG(unit, to, from) \
        "jmp " LABEL(copied) "\n" \
        COPY_SHORT(unit) \
        LABEL(copied) ": mov %[value], (%[word])\n" \
        END_RSEQ DISARM AFTER_##unit \
        "jmp %l[committed]\n\t" \
        ABORT_HANDLER AFTER_##unit \
        : \
        : GUARD_OPERANDS, [to] "r"(copy->to), [from] "r"(copy->from), [size] "r"(copy->size), \
          [word] "r"(copy->word), [value] "r"(copy->value) \
        : "r9", "r11", "memory", "cc", ALL_VECTORS \
        : committed)

/*
 * rseq { CHECK_GUARDS; if (memcmp(to, from, size) == 0) goto equal; }
 * goto different;
 */
#define GUARDED_COMPARE(unit, COMPARE) \
    __asm__ goto(BEGIN_RSEQ CHECK_GUARDS \
        COMPARE(LABEL(end)) \
        DISARM AFTER_##unit \
        "jmp %l[equal]\n" \
        END_RSEQ DISARM AFTER_##unit \
        "jmp %l[different]\n\t" \
        ABORT_HANDLER AFTER_##unit \
        : \
        : GUARD_OPERANDS, [to] "r"(copy->to), [other] "r"(copy->from), [size] "r"(copy->size) \
        : "r9", "r11", "memory", "cc", ALL_VECTORS \
        : equal, different)

/*
 * A write's abort handler must learn whether the job was published. RAX and the carry flag say:
 *
 *   PUBLISHED            yes
 *   CLAIMED, carry set   yes
 *   CLAIMED, no carry    no, and the slot may be ours
 *   UNPUBLISHED          the same
 *   anything else        no, and the claim has failed
 *
 * A successful claim leaves CLAIMED in RAX by itself, and the instruction that publishes sets the
 * carry flag by itself, so the shortest writes pay nothing for this. A copy that needs the flags
 * first moves to PUBLISHED, which is no owner and no value of the gate. A failed claim leaves the
 * owner in RAX, and if that equals CLAIMED, no carry.
 */
enum { RAX_UNPUBLISHED = 0, RAX_CLAIMED = 1, RAX_PUBLISHED = 7 };
#define SET_UNPUBLISHED "xor %%eax, %%eax\n\t"
#define SET_PUBLISHED "mov %[published], %%eax\n\t"

/*
 * if (area->cpu < 0) return REACHED_NOTHING;
 * rseq { if (!compare_and_swap(&slot->owner, gate, port_thread_id())) goto abort;
 */
#define CLAIM \
    "cmpl $0, " IN_AREA(cpu) "\n\t" \
    "js %l[nothing]\n\t" \
    "mov %[gate], %%eax\n\t" \
    BEGIN_RSEQ \
    "mov " THREAD_ID ", %%r11\n\t" \
    "lock cmpxchg %%r11, " IN_SLOT(owner) "\n\t" \
    ABORT_IF_DIFFERENT

/*
 * rseq { if (slot->owner != port_thread_id() || slot->version != seen) goto abort;
 *        slot->job.progress = 0;
 *
 * The progress is 0 in a free slot, but a signal handler may have used the slot since our claim.
 */
#define CHECK_CLAIM \
    SET_UNPUBLISHED \
    BEGIN_RSEQ \
    "mov " THREAD_ID ", %%r11\n\t" \
    "cmp %%r11, " IN_SLOT(owner) "\n\t" \
    ABORT_IF_DIFFERENT \
    "cmp %[seen], " IN_SLOT(version) "\n\t" \
    ABORT_IF_DIFFERENT \
    "mov %%rax, " IN_SLOT(progress) "\n\t" \
    "mov %[claimed], %%eax\n\t"

/*
 *        entry: CLAIM or CHECK_CLAIM, and any reading of the old value
 *        slot->job.target = disguise(to), .size = size, .source = disguise(from);
 *        slot->version++;      as "-= -1", which sets the carry flag
 *        copy
 *        slot->version++;      which keeps it
 *        slot->owner = OWNER_FREE;
 * }
 * return has_waiters(slot) ? REACHED_WAITERS : REACHED_END;
 *
 * `aside` is code that the entry or the copy jumps to, and must contain END_RSEQ. An abort after the
 * write has ended reports it as published, and the caller then finds the job over.
 *
 * One 64-bit test covers the top bit of `wakeups` and all of `standoff`, since its immediate is
 * sign-extended. Two tests would slow a small store by 5%.
 */
#define RSEQ_WRITE(unit, entry, copy, aside) \
    entry \
    "imul $-1, %[to], %%r11\n\t" \
    "mov %%r11, " IN_SLOT(target) "\n\t" \
    "mov %[size], " IN_SLOT(job_size) "\n\t" \
    "imul $-1, %[from], %%r11\n\t" \
    "mov %%r11, " IN_SLOT(source) "\n\t" \
    "subq $-1, " IN_SLOT(version) "\n\t" \
    copy \
    "incq " IN_SLOT(version) "\n\t" \
    FREE_SLOT DISARM AFTER_##unit \
    "testq %[waiter_bits], " IN_SLOT(wakeups) "\n\t" \
    "je %l[end]\n\t" \
    "jmp %l[waiters]\n" \
    aside \
    ABORT_HANDLER AFTER_##unit \
    "setc %%r11b\n\t" \
    "cmp %[published], %%rax\n\t" \
    "je " LABEL(published) "\n\t" \
    "cmp %[claimed], %%rax\n\t" \
    "ja %l[nothing]\n\t" \
    "jb %l[claim]\n\t" \
    "test %%r11b, %%r11b\n\t" \
    "je %l[claim]\n" \
    LABEL(published) ":"
#define FREE_SLOT "movq %[free], " IN_SLOT(owner) "\n\t"

/* Runs an RSEQ_WRITE, and turns the label at which it leaves into an enum reach. */
#define ONE_SCRATCH() "r11"
#define TWO_SCRATCH() "r9", "r11"
#define RUN_WRITE(text, scratch, its_area, its_slot, ...) \
    ({ \
        __label__ nothing, claim, mismatch, waiters, end; \
        _Static_assert((int)RAX_CLAIMED == OWNER_FREE, "a claim leaves the old owner in RAX"); \
        enum reach reach_; \
        ptrdiff_t offset_ = its_area; \
        /* Left to itself, the compiler moves the arguments about to make room. */ \
        register void *slot_ __asm__("r8") = its_slot; \
        register ptrdiff_t area_ __asm__("r10") = offset_; \
        __asm__ goto(text \
            : \
            : AREA_OPERANDS(area_), [slot] "r"(slot_), OFFSET_AS(owner, its_slot, owner), \
              OFFSET_AS(version, its_slot, version), OFFSET_AS(wakeups, its_slot, wakeups), \
              OFFSET_AS(target, its_slot, job.target), OFFSET_AS(job_size, its_slot, job.size), \
              OFFSET_AS(source, its_slot, job.source), [free] "i"(OWNER_FREE), \
              [claimed] "i"(RAX_CLAIMED), [published] "i"(RAX_PUBLISHED), \
              [waiter_bits] "i"(-(int64_t)HAS_SLEEPERS), __VA_ARGS__ \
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

/* entry: CHECK_CLAIM;  copy: memcpy(to, from, size); */
#define port_write_claimed(unit, its_version, its_to, its_from, its_size, its_area, its_slot) \
    RUN_WRITE(RSEQ_WRITE(unit, CHECK_CLAIM, \
            SET_PUBLISHED JUMP_IF_SHORT(unit) COPY_LONG(unit, to, from) LABEL(copied) ": ", \
            COPY_SHORT(unit) END_RSEQ), \
        TWO_SCRATCH, its_area, its_slot, OFFSET_AS(progress, its_slot, job.progress), \
        [seen] "r"(its_version), [to] "r"(its_to), [from] "r"(its_from), [size] "r"(its_size))

/*
 * For at least four 32-byte vectors.
 *
 * entry: CLAIM;
 *        if (exchanges) memcpy(other, to, size);
 *        if (compares && memcmp(to, other, size) != 0) return REACHED_MISMATCH;
 * copy:  memcpy(to, from, size);
 *
 * The loops that read may set the carry flag, so RAX is UNPUBLISHED until an ADD clears it again.
 */
#define port_claim_and_write_long(its_gate, exchanges, compares, its_other, its_to, its_from, \
                                  its_size, ...) \
    RUN_WRITE(RSEQ_WRITE(32, \
            CLAIM \
            ".if " #exchanges " || " #compares "\n\t" \
            SET_UNPUBLISHED \
            ".if " #exchanges "\n\t" COPY_LONG(32, other, to) \
            ".else\n\t" COMPARE_LONG(LABEL(end)) \
            ".endif\n\t" \
            "add %[claimed], %%eax\n\t" \
            ".endif\n\t", \
            SET_PUBLISHED COPY_LONG(32, to, from), \
            END_RSEQ \
            ".if " #compares "\n\t" \
            DISARM AFTER_32 \
            "jmp %l[mismatch]\n\t" \
            ".endif\n\t"), \
        TWO_SCRATCH, __VA_ARGS__, [gate] "m"(its_gate), [other] "r"(its_other), [to] "r"(its_to), \
        [from] "r"(its_from), [size] "r"(its_size))

/*
 * For a value that fits `count` vector registers. Nothing here sets the carry flag.
 *
 * entry: CLAIM;
 *        if (compares && (old = *to) != *other) goto differs;
 *        desired = *from;
 *        if (exchanges) *other = *to;
 * copy:  *to = desired;
 * aside: differs: slot->owner = OWNER_FREE; } *other = old; return REACHED_MISMATCH;
 *
 * `other` changes only after the end, since an aborted comparison needs its expected value again.
 */
#define port_claim_and_write_chunks(unit, its_gate, its_count, exchanges, compares, its_other, \
                                    its_to, its_from, its_size, ...) \
    RUN_WRITE(RSEQ_WRITE(unit, \
            CLAIM \
            ".if " #compares "\n\t" \
            EACH_ASSEMBLED_CHUNK(unit, LOAD_OBJECT) \
            EACH_ASSEMBLED_CHUNK(unit, COMPARE_CHUNK) EQUAL_##unit \
            "jne " LABEL(differs) "\n\t" \
            ".endif\n\t" \
            EACH_ASSEMBLED_CHUNK(unit, LOAD_DESIRED) \
            ".if " #exchanges "\n\t" \
            EACH_ASSEMBLED_CHUNK(unit, SAVE_OBJECT) \
            ".endif\n\t", \
            EACH_ASSEMBLED_CHUNK(unit, STORE_OBJECT), \
            ".if " #compares "\n" \
            LABEL(differs) ": " FREE_SLOT \
            END_RSEQ DISARM \
            EACH_ASSEMBLED_CHUNK(unit, STORE_OTHER) AFTER_##unit \
            "jmp %l[mismatch]\n\t" \
            ".else\n" \
            END_RSEQ \
            ".endif\n\t"), \
        ONE_SCRATCH, __VA_ARGS__, [gate] "m"(its_gate), [count] "i"(its_count), \
        [tail] "i"(TAIL_CHUNKS(its_count)), [other] "r"(its_other), [to] "r"(its_to), \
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
    if (cpu_has(CPU_AVX2) && copy->size >= SHORTEST_LONG_COPY)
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

/* Each bit of the register PKRU denies something, so 0 allows all. */
INLINE uint64_t port_open_keys(void)
{
    uint32_t rights = 0;
    if (cpu_has(CPU_KEYS))
        __asm__ volatile("rdpkru" : "=a"(rights) : "c"(0) : "rdx");
    port_restore_keys(0);
    return rights;
}

#endif
