/*
 * The restartable table's sequences on x86-64. Stores keep their order by themselves, so there are
 * no fences. docs/porting.md has the contract.
 */
#ifndef ATOMRT_ARCH_X86_SEQUENCES_H
#define ATOMRT_ARCH_X86_SEQUENCES_H

#include "base/sequence.h"

#define PORT_HAS_SEQUENCES

/* The C library's choice. The kernel aborts only to an address that follows these four bytes. */
#define SIGNATURE 0x53053053
#define SPELLED(value) #value
#define IMMEDIATE(value) "$" SPELLED(value)

/*
 * The store that arms a sequence lies inside it, so that no padding can come between the two. After
 * the commit one move is both the mark of success and the signature. An abort then needs no code
 * of its own, which unwinders would not know. The kernel reads an armed descriptor for ever after,
 * and our module may be unloaded, so every way out disarms it.
 */
// clang-format off
#define SEQUENCE(body) \
    ".pushsection .data.rel.ro.atomrt_sequences, \"aw\"\n\t" \
    ".balign 32\n" \
    "90: .quad 0, 91f, 92f - 91f, 93f\n\t" \
    ".popsection\n\t" \
    "lea 90b(%%rip), %[scratch]\n" \
    "91: mov %[scratch], 8(%[area])\n\t" \
    body \
    "92: mov " IMMEDIATE(SIGNATURE) ", %k[state]\n" \
    "93: movq $0, 8(%[area])\n\t"

#define MOVE_16 "movups"
#define MOVE_32 "vmovups"
#define VECTOR_16 "%%xmm"
#define VECTOR_32 "%%ymm"
#define AFTER_16 ""
#define AFTER_32 "vzeroupper"
#define ALL_VECTORS "xmm0", "xmm1", "xmm2", "xmm3", "xmm4", "xmm5", "xmm6", "xmm7", \
    "xmm8", "xmm9", "xmm10", "xmm11", "xmm12", "xmm13", "xmm14", "xmm15"

#define COPY_FOUR(unit, at) \
    ".irp n, 0, 1, 2, 3\n\t" \
    MOVE_##unit " \\n * " #unit "(%[from], " at "), " VECTOR_##unit "\\n\n\t" \
    ".endr\n\t" \
    ".irp n, 0, 1, 2, 3\n\t" \
    MOVE_##unit " " VECTOR_##unit "\\n, \\n * " #unit "(%[to], " at ")\n\t" \
    ".endr\n\t"

#define COPY_ONE(move, vector, at) \
    move " (%[from], " at "), " vector "\n\t" \
    move " " vector ", (%[to], " at ")\n\t"

/* Any size. The last move of each kind ends with the object, and may overlap the one before. */
#define COPY_ANY(unit) \
    "xor %k[scratch], %k[scratch]\n\t" \
    "cmp $4 * " #unit ", %[size]\n\t" \
    "jae 74f\n\t" \
    "cmp $16, %[size]\n\t" \
    "jb 71f\n\t" \
    "lea -16(%[size]), %[last]\n" \
    "70: " COPY_ONE(MOVE_##unit, "%%xmm0", "%[scratch]") \
    "add $16, %[scratch]\n\t" \
    "cmp %[last], %[scratch]\n\t" \
    "jb 70b\n\t" \
    COPY_ONE(MOVE_##unit, "%%xmm0", "%[last]") \
    "jmp 79f\n" \
    "71: cmp $8, %[size]\n\t" \
    "jb 73f\n\t" \
    COPY_ONE("mov", "%[last]", "%[scratch]") \
    "lea -8(%[size]), %[scratch]\n\t" \
    COPY_ONE("mov", "%[last]", "%[scratch]") \
    "jmp 79f\n" \
    "72: " COPY_ONE("mov", "%b[last]", "%[scratch]") \
    "inc %[scratch]\n" \
    "73: cmp %[size], %[scratch]\n\t" \
    "jb 72b\n\t" \
    "jmp 79f\n" \
    /* One vector first, so that the loop's stores are aligned. */ \
    "74: " COPY_ONE(MOVE_##unit, VECTOR_##unit "0", "%[scratch]") \
    "sub %[to], %[scratch]\n\t" \
    "and $" #unit " - 1, %[scratch]\n\t" \
    "lea -4 * " #unit "(%[size]), %[last]\n\t" \
    "cmp %[last], %[scratch]\n\t" \
    "jae 76f\n\t" \
    ".p2align 4\n" \
    "75: " COPY_FOUR(unit, "%[scratch]") \
    "sub $-4 * " #unit ", %[scratch]\n\t" \
    "cmp %[last], %[scratch]\n\t" \
    "jb 75b\n" \
    "76: " COPY_FOUR(unit, "%[last]") \
    "79:\n\t"

#define GUARDED_COPY(unit) \
    __asm__ volatile(SEQUENCE( \
        ".irp guard, 0, 16, 32\n\t" \
        "mov \\guard(%[copy]), %[scratch]\n\t" \
        "mov (%[scratch]), %[scratch]\n\t" \
        "cmp 8 + \\guard(%[copy]), %[scratch]\n\t" \
        "jne 93f\n\t" \
        ".endr\n\t" \
        COPY_ANY(unit) \
        "mov %[value], (%[word])\n") AFTER_##unit \
        : [state] "+&r"(state), [scratch] "=&r"(scratch), [last] "=&r"(last) \
        : [area] "r"(area), [copy] "r"(copy), [to] "r"(copy->to), [from] "r"(copy->from), \
          [size] "r"(copy->size), [word] "r"(copy->word), [value] "r"(copy->value) \
        : "memory", "cc", ALL_VECTORS)

/* The unlocked xadd publishes and, in the same instruction, makes `state` even. */
#define WRITE_SEQUENCE(probes, copy) SEQUENCE( \
    "cmp %[self], (%[slot])\n\t" \
    "jne 93f\n\t" \
    "cmp %[stamp], %c[sequence](%[slot])\n\t" \
    "jne 93f\n\t" \
    ".if " #probes "\n\t" \
    "orb $0, (%[to])\n\t" \
    "orb $0, -1(%[to], %[size])\n\t" \
    ".endif\n\t" \
    "mov %[to], %[scratch]\n\t" \
    "not %[scratch]\n\t" \
    "mov %[scratch], %c[target](%[slot])\n\t" \
    "mov %[size], 8 + %c[target](%[slot])\n\t" \
    "mov %[from], %[scratch]\n\t" \
    "not %[scratch]\n\t" \
    "mov %[scratch], 16 + %c[target](%[slot])\n\t" \
    "xadd %[state], %c[sequence](%[slot])\n\t" \
    copy \
    "lea 2(%[stamp]), %[scratch]\n\t" \
    "mov %[scratch], %c[sequence](%[slot])\n\t" \
    "movq $1, (%[slot])\n")

#define STORE_CHUNK(unit, count, n) \
    ".if " #n " + %c[tail] < " #count "\n\t" \
    MOVE_##unit " %[chunk" #n "], " #n " * " #unit "(%[to])\n\t" \
    ".elseif " #n " < " #count "\n\t" \
    MOVE_##unit " %[chunk" #n "], (" #n " - " #count ") * " #unit "(%[to], %[size])\n\t" \
    ".endif\n\t"
// clang-format on

INLINE bool port_guarded_copy(struct restart_area *area, const struct guarded_copy *copy)
{
    uintptr_t state = 0;
    uintptr_t scratch;
    uintptr_t last;
    if (cpu_has(CPU_AVX2))
        GUARDED_COPY(32);
    else
        GUARDED_COPY(16);
    return state == SIGNATURE;
}

INLINE enum reach reach_of(uintptr_t state)
{
    if (LIKELY(state == SIGNATURE))
        return REACHED_COMMIT;
    return state == 1 ? REACHED_NOTHING : REACHED_PUBLICATION;
}

#define port_write_bytes(unit, probes, ...) \
    ({ \
        uintptr_t state = 1; \
        uintptr_t scratch; \
        uintptr_t last; \
        __asm__ volatile(WRITE_SEQUENCE(probes, COPY_ANY(unit)) AFTER_##unit \
                         : [state] "+&r"(state), [scratch] "=&r"(scratch), [last] "=&r"(last) \
                         : WRITE_OPERANDS(__VA_ARGS__) \
                         : "memory", "cc", ALL_VECTORS); \
        reach_of(state); \
    })

#define port_write_chunks(unit, count, tail, chunks, ...) \
    ({ \
        uintptr_t state = 1; \
        uintptr_t scratch; \
        __asm__ volatile(WRITE_SEQUENCE(1, EACH_OF_EIGHT(STORE_CHUNK, unit, count)) \
                         : [state] "+&r"(state), [scratch] "=&r"(scratch) \
                         : WRITE_OPERANDS(__VA_ARGS__), CHUNK_OPERANDS("x", count, tail, chunks) \
                         : "memory", "cc"); \
        reach_of(state); \
    })

#endif
