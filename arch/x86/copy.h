/* Assembly for copying with vectors of `unit` bytes, since a sequence may make no call. */
#ifndef ATOMRT_ARCH_X86_COPY_H
#define ATOMRT_ARCH_X86_COPY_H

#include "base/base.h"

// clang-format off
#define MOVE_8 "movq"
#define MOVE_16 "movups"
#define MOVE_32 "vmovups"
#define VECTOR_8 "%%xmm"
#define VECTOR_16 "%%xmm"
#define VECTOR_32 "%%ymm"
#define AFTER_8 ""
#define AFTER_16 ""
#define AFTER_32 "vzeroupper\n\t"
#define ALL_VECTORS "xmm0", "xmm1", "xmm2", "xmm3", "xmm4", "xmm5", "xmm6", "xmm7", \
    "xmm8", "xmm9", "xmm10", "xmm11", "xmm12", "xmm13", "xmm14", "xmm15"

#define COPY_FOUR(unit, to, from, at) \
    ".irp n, 0, 1, 2, 3\n\t" \
    MOVE_##unit " \\n * " #unit "(%[" #from "], " at "), " VECTOR_##unit "\\n\n\t" \
    ".endr\n\t" \
    ".irp n, 0, 1, 2, 3\n\t" \
    MOVE_##unit " " VECTOR_##unit "\\n, \\n * " #unit "(%[" #to "], " at ")\n\t" \
    ".endr\n\t"

#define COPY_ONE(move, vector, to, from, at) \
    move " (%[" #from "], " at "), " vector "\n\t" \
    move " " vector ", (%[" #to "], " at ")\n\t"

/*
 * Any size is one of these two, which have r9 and r11 as scratch. The last move ends with the
 * object, and may overlap the one before.
 */
#define JUMP_IF_SHORT(unit, label) "cmp $4 * " #unit ", %[size]\n\tjb " label "\n\t"

#define COPY_SHORT(unit, then) \
    "xor %%r9d, %%r9d\n\t" \
    "cmp $16, %[size]\n\t" \
    "jb 71f\n\t" \
    "lea -16(%[size]), %%r11\n" \
    "70: " COPY_ONE(MOVE_##unit, "%%xmm0", to, from, "%%r9") \
    "add $16, %%r9\n\t" \
    "cmp %%r11, %%r9\n\t" \
    "jb 70b\n\t" \
    COPY_ONE(MOVE_##unit, "%%xmm0", to, from, "%%r11") \
    "jmp " then "\n" \
    "71: cmp $8, %[size]\n\t" \
    "jb 73f\n\t" \
    COPY_ONE("mov", "%%r11", to, from, "%%r9") \
    "lea -8(%[size]), %%r9\n\t" \
    COPY_ONE("mov", "%%r11", to, from, "%%r9") \
    "jmp " then "\n" \
    "72: " COPY_ONE("mov", "%%r11b", to, from, "%%r9") \
    "inc %%r9\n" \
    "73: cmp %[size], %%r9\n\t" \
    "jb 72b\n\t" \
    "jmp " then "\n\t"

/* One vector first, so that the loop's stores are aligned. */
#define COPY_LONG(unit, to, from) \
    MOVE_##unit " (%[" #from "]), " VECTOR_##unit "0\n\t" \
    MOVE_##unit " " VECTOR_##unit "0, (%[" #to "])\n\t" \
    "lea " #unit "(%[" #to "]), %%r9\n\t" \
    "and $-" #unit ", %%r9\n\t" \
    "sub %[" #to "], %%r9\n\t" \
    "lea -4 * " #unit "(%[size]), %%r11\n\t" \
    "cmp %%r11, %%r9\n\t" \
    "jae 76f\n" \
    "75: " COPY_FOUR(unit, to, from, "%%r9") \
    "sub $-4 * " #unit ", %%r9\n\t" \
    "cmp %%r11, %%r9\n\t" \
    "jb 75b\n" \
    "76: add $3 * " #unit ", %%r11\n\t" \
    ".rept 3\n\t" \
    "cmp %%r11, %%r9\n\t" \
    "jae 77f\n\t" \
    COPY_ONE(MOVE_##unit, VECTOR_##unit "0", to, from, "%%r9") \
    "add $" #unit ", %%r9\n\t" \
    ".endr\n" \
    "77: " COPY_ONE(MOVE_##unit, VECTOR_##unit "0", to, from, "%%r11")

/* Jumps if `to` and `other` differ, with the same scratch. For at least four 32-byte vectors. */
#define COMPARE_LONG(differs) \
    "xor %%r9d, %%r9d\n" \
    "64: lea -128(%[size]), %%r11\n\t" \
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
    "sub $-128, %%r9\n\t" \
    "cmp %[size], %%r9\n\t" \
    "jb 64b\n\t"

/* The same for any size: from the end, by words and then by bytes. */
#define COMPARE_BACKWARDS(unit, scratch, differs) \
    "jmp 66f\n" \
    "65: sub $" #unit ", %%r9\n\t" \
    "mov (%[to], %%r9), " scratch "\n\t" \
    "cmp (%[other], %%r9), " scratch "\n\t" \
    "jne " differs "\n" \
    "66: cmp $" #unit ", %%r9\n\t" \
    "jae 65b\n\t"
#define COMPARE_ANY(differs) \
    "mov %[size], %%r9\n\t" \
    COMPARE_BACKWARDS(8, "%%r11", differs) COMPARE_BACKWARDS(1, "%%r11b", differs)

/*
 * Runs TEXT(unit, the chunk's displacement, its index register) for each chunk `\n` of a value. The
 * last `tail` of the `count` chunks end with the object.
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

#define SAVE_OBJECT(unit, ...) \
    MOVE_##unit " " CHUNK_AT(to, __VA_ARGS__) ", " VECTOR_##unit "8\n\t" \
    MOVE_##unit " " VECTOR_##unit "8, " CHUNK_AT(other, __VA_ARGS__) "\n\t"

/* Vector 8 gathers which bytes equal those of `other`. EQUAL then sets ZF, and leaves CF clear. */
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
#define EQUAL_16 "pmovmskb %%xmm8, %%r11d\n\txor $0xffff, %%r11d\n\t"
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
