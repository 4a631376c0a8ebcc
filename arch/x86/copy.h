/*
 * Assembly for copying and comparing, since a restartable sequence may make no call. `unit` is the
 * size of a vector. R9 is the offset reached, and R11 is scratch.
 */
#ifndef ATOMRT_ARCH_X86_COPY_H
#define ATOMRT_ARCH_X86_COPY_H

#include "base/rseq.h"

enum { SHORTEST_LONG_COPY = 4 * 32 };

// clang-format off
#define MOVE_8 "movq"
#define MOVE_16 "movups"
#define MOVE_32 "vmovups"
#define VECTOR_8 "%%xmm"
#define VECTOR_16 "%%xmm"
#define VECTOR_32 "%%ymm"
/* Ends the use of a unit's registers, whose leftovers would slow the caller's code down. */
#define AFTER_8 ""
#define AFTER_16 ""
#define AFTER_32 "vzeroupper\n\t"
#define ALL_VECTORS "xmm0", "xmm1", "xmm2", "xmm3", "xmm4", "xmm5", "xmm6", "xmm7", \
    "xmm8", "xmm9", "xmm10", "xmm11", "xmm12", "xmm13", "xmm14", "xmm15"

/* memcpy(to + at, from + at, 4 * unit); */
#define COPY_FOUR(unit, to, from, at) \
    ".irp n, 0, 1, 2, 3\n\t" \
    MOVE_##unit " \\n * " #unit "(%[" #from "], " at "), " VECTOR_##unit "\\n\n\t" \
    ".endr\n\t" \
    ".irp n, 0, 1, 2, 3\n\t" \
    MOVE_##unit " " VECTOR_##unit "\\n, \\n * " #unit "(%[" #to "], " at ")\n\t" \
    ".endr\n\t"

/* *(to + at) = *(from + at), through one register. */
#define COPY_ONE(move, vector, to, from, at) \
    move " (%[" #from "], " at "), " vector "\n\t" \
    move " " vector ", (%[" #to "], " at ")\n\t"

#define JUMP_IF_SHORT(unit) "cmp $4 * " #unit ", %[size]\n\tjb " LABEL(short) "\n\t"

/*
 * short:
 * if (size >= 16)     { for (i = 0; i < size - 16; i += 16) move16(i); move16(size - 16); }
 * else if (size >= 8) { move8(0); move8(size - 8); }
 * else                { for (i = 0; i < size; i++) move1(i); }
 * goto copied;
 */
#define COPY_SHORT(unit) \
    LABEL(short) ": xor %%r9d, %%r9d\n\t" \
    "cmp $16, %[size]\n\t" \
    "jb " LABEL(below_16) "\n\t" \
    "lea -16(%[size]), %%r11\n" \
    LABEL(next_16) ": " COPY_ONE(MOVE_##unit, "%%xmm0", to, from, "%%r9") \
    "add $16, %%r9\n\t" \
    "cmp %%r11, %%r9\n\t" \
    "jb " LABEL(next_16) "\n\t" \
    COPY_ONE(MOVE_##unit, "%%xmm0", to, from, "%%r11") \
    "jmp " LABEL(copied) "\n" \
    LABEL(below_16) ": cmp $8, %[size]\n\t" \
    "jb " LABEL(below_8) "\n\t" \
    COPY_ONE("mov", "%%r11", to, from, "%%r9") \
    "lea -8(%[size]), %%r9\n\t" \
    COPY_ONE("mov", "%%r11", to, from, "%%r9") \
    "jmp " LABEL(copied) "\n" \
    LABEL(next_byte) ": " COPY_ONE("mov", "%%r11b", to, from, "%%r9") \
    "inc %%r9\n" \
    LABEL(below_8) ": cmp %[size], %%r9\n\t" \
    "jb " LABEL(next_byte) "\n\t" \
    "jmp " LABEL(copied) "\n\t"

/*
 * For at least four vectors. The first and last moves overlap the rest, whose stores are aligned.
 *
 * move(0);
 * for (i = the first offset at which `to` is aligned; i < size - 4 * unit; i += 4 * unit) move4(i);
 * for (; i < size - unit; i += unit) move(i);      at most three times
 * move(size - unit);
 */
#define COPY_LONG(unit, to, from) \
    MOVE_##unit " (%[" #from "]), " VECTOR_##unit "0\n\t" \
    MOVE_##unit " " VECTOR_##unit "0, (%[" #to "])\n\t" \
    "lea " #unit "(%[" #to "]), %%r9\n\t" \
    "and $-" #unit ", %%r9\n\t" \
    "sub %[" #to "], %%r9\n\t" \
    "lea -4 * " #unit "(%[size]), %%r11\n\t" \
    "cmp %%r11, %%r9\n\t" \
    "jae " LABEL(singles_##to) "\n" \
    LABEL(next_four_##to) ": " COPY_FOUR(unit, to, from, "%%r9") \
    "sub $-4 * " #unit ", %%r9\n\t" \
    "cmp %%r11, %%r9\n\t" \
    "jb " LABEL(next_four_##to) "\n" \
    LABEL(singles_##to) ": add $3 * " #unit ", %%r11\n\t" \
    ".rept 3\n\t" \
    "cmp %%r11, %%r9\n\t" \
    "jae " LABEL(last_##to) "\n\t" \
    COPY_ONE(MOVE_##unit, VECTOR_##unit "0", to, from, "%%r9") \
    "add $" #unit ", %%r9\n\t" \
    ".endr\n" \
    LABEL(last_##to) ": " COPY_ONE(MOVE_##unit, VECTOR_##unit "0", to, from, "%%r11")

/*
 * For at least four 32-byte vectors.
 *
 * for (i = 0; i < size; i += 4 * 32) {
 *     i = min(i, size - 4 * 32);
 *     if (memcmp(to + i, other + i, 4 * 32) != 0) goto differs;
 * }
 */
#define COMPARE_LONG(differs) \
    "xor %%r9d, %%r9d\n" \
    LABEL(compare_four) ": lea -4 * 32(%[size]), %%r11\n\t" \
    "cmp %%r11, %%r9\n\t" \
    "cmova %%r11, %%r9\n\t" \
    ".irp n, 0, 1, 2, 3\n\t" \
    "vmovups \\n * 32(%[to], %%r9), %%ymm\\n\n\t" \
    "vpxor \\n * 32(%[other], %%r9), %%ymm\\n, %%ymm\\n\n\t" \
    ".endr\n\t" \
    "vpor %%ymm1, %%ymm0, %%ymm0\n\t" \
    "vpor %%ymm3, %%ymm2, %%ymm2\n\t" \
    "vpor %%ymm2, %%ymm0, %%ymm0\n\t" \
    "vptest %%ymm0, %%ymm0\n\t" \
    "jne " differs "\n\t" \
    "sub $-4 * 32, %%r9\n\t" \
    "cmp %[size], %%r9\n\t" \
    "jb " LABEL(compare_four) "\n\t"

/* while (i >= unit) { i -= unit; if (memcmp(to + i, other + i, unit) != 0) goto differs; } */
#define COMPARE_BACKWARDS(unit, scratch, differs) \
    "jmp " LABEL(any_left_##unit) "\n" \
    LABEL(compare_##unit) ": sub $" #unit ", %%r9\n\t" \
    "mov (%[to], %%r9), " scratch "\n\t" \
    "cmp (%[other], %%r9), " scratch "\n\t" \
    "jne " differs "\n" \
    LABEL(any_left_##unit) ": cmp $" #unit ", %%r9\n\t" \
    "jae " LABEL(compare_##unit) "\n\t"

/* For any size: from i = size, by words and then by bytes. */
#define COMPARE_ANY(differs) \
    "mov %[size], %%r9\n\t" \
    COMPARE_BACKWARDS(8, "%%r11", differs) COMPARE_BACKWARDS(1, "%%r11b", differs)

/*
 * for (n = 0; n < count; n++) TEXT(unit, chunk_offset(unit, count, size, n));
 *
 * The offset comes as a displacement and an index register. The last `tail` chunks end with the
 * object. Vector n holds chunk n, and vectors 8 and 9 are scratch.
 */
#define EACH_ASSEMBLED_CHUNK(unit, TEXT) \
    ".irp n, 0, 1, 2, 3, 4, 5, 6, 7\n\t" \
    ".if \\n + %c[tail] < %c[count]\n\t" \
    TEXT(unit, "\\n * " #unit, "") \
    ".elseif \\n < %c[count]\n\t" \
    TEXT(unit, "(\\n - %c[count]) * " #unit, ", %[size]") \
    ".endif\n\t" \
    ".endr\n\t"

#define CHUNK_AT(base, displacement, index) displacement "(%[" #base "]" index ")"
#define LOAD_FROM(base, unit, ...) MOVE_##unit " " CHUNK_AT(base, __VA_ARGS__) ", " VECTOR_##unit "\\n\n\t"
#define STORE_TO(base, unit, ...) MOVE_##unit " " VECTOR_##unit "\\n, " CHUNK_AT(base, __VA_ARGS__) "\n\t"
#define LOAD_DESIRED(...) LOAD_FROM(from, __VA_ARGS__)
#define LOAD_OBJECT(...) LOAD_FROM(to, __VA_ARGS__)
#define STORE_OBJECT(...) STORE_TO(to, __VA_ARGS__)
#define STORE_OTHER(...) STORE_TO(other, __VA_ARGS__)

/* other[n] = to[n]; */
#define SAVE_OBJECT(unit, ...) \
    MOVE_##unit " " CHUNK_AT(to, __VA_ARGS__) ", " VECTOR_##unit "8\n\t" \
    MOVE_##unit " " VECTOR_##unit "8, " CHUNK_AT(other, __VA_ARGS__) "\n\t"

/*
 * vector8 &= the bytes in which chunk n equals other[n];
 *
 * EQUAL then sets ZF if all have. It uses XOR, because that leaves the carry flag clear.
 */
#define COMPARE_CHUNK(unit, ...) \
    ".if \\n\n\t" \
    COMPARE_##unit("9", CHUNK_AT(other, __VA_ARGS__)) GATHER_##unit \
    ".else\n\t" \
    COMPARE_##unit("8", CHUNK_AT(other, __VA_ARGS__)) \
    ".endif\n\t"
#define COMPARE_NARROW(move, into, chunk) move " " chunk ", %%xmm" into "\n\tpcmpeqb %%xmm\\n, %%xmm" into "\n\t"
#define COMPARE_8(...) COMPARE_NARROW(MOVE_8, __VA_ARGS__)
#define COMPARE_16(...) COMPARE_NARROW(MOVE_16, __VA_ARGS__)
#define COMPARE_32(into, chunk) "vpcmpeqb " chunk ", %%ymm\\n, %%ymm" into "\n\t"
#define GATHER_8 GATHER_16
#define GATHER_16 "pand %%xmm9, %%xmm8\n\t"
#define GATHER_32 "vpand %%ymm9, %%ymm8, %%ymm8\n\t"
#define EQUAL_8 EQUAL_16
#define EQUAL_16 "pmovmskb %%xmm8, %%r11d\n\txor $(1 << 16) - 1, %%r11d\n\t"
#define EQUAL_32 "vpmovmskb %%ymm8, %%r11d\n\txor $-1, %%r11d\n\t"
// clang-format on

#define PORT_HAS_LONG_COPY

/* At least four wide vectors. Up to a page this beats the call to memcpy. */
INLINE void port_copy_long(void *to, const void *from, size_t size)
{
    __asm__ volatile(COPY_LONG(32, to, from) AFTER_32
                     :
                     : [to] "r"(to), [from] "r"(from), [size] "r"(size)
                     : "r9", "r11", "memory", "cc", ALL_VECTORS);
}

#endif
