/*
 * The 16-byte calls, which are the only integer calls that GCC makes on AArch64. Each stands for its
 * function in core/integer.h, to which compilers add moves and tests that outnumber the work.
 *
 *     if (the object's address has a bit of atomrt_pair_guard)
 *         return atomrt_integer_..._16(the same arguments);
 *     if (the guard says that the CPU has one instruction for this)
 *         use it;
 *     else
 *         do LDXP, compute, STXP; while (the store fails);
 *
 * arch/aarch64/pair.h has the reasons for the instructions. The object is in x0, and a value in x2
 * and x3. Orders are not decoded: compared as unsigned numbers, an unknown one is seq_cst. Each
 * comparison costs two instructions, so an update has only the forms that GCC's library has.
 */
#include "abi/aarch64.h"

#ifdef HAS_PAIR_ROUTINES

.equ GUARD_LSE, 52
.equ GUARD_PAIR_MOVES, 53
.equ GUARD_LSE128, 54
.equ OLD_VALUE, 0
.equ NEW_VALUE, 1
.equ OPERATION_SHIFT, 1
.equ MODEL_SHIFT, 5

/* Assemblers before binutils 2.42 lack these. */
.equ SWPP, 0x19208000
.equ LDSETP, 0x19203000
.equ LDCLRP, 0x19201000

.arch_extension lse

/* Leaves the guard in x9. The body must end with a return. */
.macro begin name
    .section .text.__atomic_\name\()_16, "ax", %progbits
    .balign 16
    .irp symbol, __atomic_\name\()_16, atomrt_pair_\name
#ifdef ATOMRT_IN_ARCHIVE
    .weak \symbol
#else
    .global \symbol
#endif
    .type \symbol, %function
\symbol:
    .endr
    .hidden atomrt_pair_\name
    .cfi_startproc
    hint 34 /* BTI C */
    adrp x9, atomrt_pair_guard
    ldr x9, [x9, :lo12:atomrt_pair_guard]
    tst x0, x9
    b.ne .Lin_c_\name
.endm

.macro end name, function, update
.Lin_c_\name:
    .ifnb \update
    lsl w4, w4, #MODEL_SHIFT
    add w4, w4, #\update
    .endif
    b atomrt_integer_\function\()_16
    .cfi_endproc
    .size __atomic_\name\()_16, . - __atomic_\name\()_16
.endm

/* Runs `form A, L, ARGUMENTS` for the order in w4. An acquire also releases, if there are 2 forms. */
.macro by_order forms, form, arguments:vararg
    cbz w4, 8f
    .if \forms == 3
    cmp w4, #__ATOMIC_ACQUIRE
    b.ls 7f
    .endif
    \form a, l, \arguments
    .if \forms == 3
7:  \form a, , \arguments
    .endif
8:  \form , , \arguments
.endm

.macro load_exclusively a
1:  ld\a\()xp x0, x1, [x5]
    stxp w8, x0, x1, [x5]
    cbnz w8, 1b
    ret
.endm

/* For seq_cst, an LDAR keeps the LDP behind an earlier store-release. LDAXP needs no help. */
begin load
    tbz x9, #GUARD_PAIR_MOVES, 4f
    cbz w1, 3f
    cmp w1, #__ATOMIC_ACQUIRE
    b.ls 2f
    ldar x8, [x0]
2:  ldp x0, x1, [x0]
    dmb ishld
    ret
3:  ldp x0, x1, [x0]
    ret
4:  mov x5, x0
    cbz w1, 5f
    load_exclusively a
5:  load_exclusively
end load, load

.macro store_exclusively l
1:  ldxp x6, x7, [x0]
    st\l\()xp w8, x2, x3, [x0]
    cbnz w8, 1b
    ret
.endm

/* STLXP is enough for seq_cst, as STLR is. It also spares the barriers that an STP would need. */
begin store
    cbz w4, 2f
    store_exclusively l
2:  tbz x9, #GUARD_PAIR_MOVES, 3f
    stp x2, x3, [x0]
    ret
3:  store_exclusively
end store, store

/* In these two the expected value is in x6 and x7, and what the object held goes to x10 and x11. */
.macro compare_by_lse a, l
    ldp x10, x11, [x1]
    casp\a\l x10, x11, x2, x3, [x0]
    cmp x10, x6
    ccmp x11, x7, #0, eq
    b.ne 2f
    mov w0, #1
    ret
2:  stp x10, x11, [x1]
    mov w0, #0
    ret
.endm

.macro compare_exclusively a, l
1:  ld\a\()xp x10, x11, [x0]
    cmp x10, x6
    ccmp x11, x7, #0, eq
    b.ne 2f
    st\l\()xp w8, x2, x3, [x0]
    cbnz w8, 1b
    mov w0, #1
    ret
2:  st\l\()xp w8, x10, x11, [x0]
    cbnz w8, 1b
    stp x10, x11, [x1]
    mov w0, #0
    ret
.endm

/* Runs `form A, L` for both outcomes, since the failure order in w5 may be the stronger. */
.macro by_both_orders form
    cbz w5, 5f
    cmp w4, #__ATOMIC_ACQUIRE
    ccmp w5, #__ATOMIC_ACQUIRE, #0b0010, ls /* "higher" if the first was */
    b.ls 4f
3:  \form a, l
4:  \form a
5:  cbz w4, 6f
    cmp w4, #__ATOMIC_RELEASE
    b.lo 4b
    b.hi 3b
    \form , l
6:  \form
.endm

begin compare_exchange
    ldp x6, x7, [x1]
    tbz x9, #GUARD_LSE, 9f
    by_both_orders compare_by_lse
9:  by_both_orders compare_exclusively
end compare_exchange, compare_exchange

/* Applies the operation to an old value and the operand. An exchange has nothing to compute. */
.macro compute operation, low, high, old_low, old_high
    .ifc \operation, add
    adds \low, \old_low, x2
    adc \high, \old_high, x3
    .endif
    .ifc \operation, sub
    subs \low, \old_low, x2
    sbc \high, \old_high, x3
    .endif
    .irp bitwise, and, orr, eor
    .ifc \operation, \bitwise
    \bitwise \low, \old_low, x2
    \bitwise \high, \old_high, x3
    .endif
    .endr
    .ifc \operation, nand
    compute and, \low, \high, \old_low, \old_high
    mvn \low, \low
    mvn \high, \high
    .endif
.endm

/* The object is in x5. It returns the old value, or the new one if that goes to x0 and x1. */
.macro update_exclusively a, l, operation, low, high
1:  ld\a\()xp x0, x1, [x5]
    compute \operation, \low, \high, x0, x1
    st\l\()xp w8, \low, \high, [x5]
    cbnz w8, 1b
    ret
.endm

/* The instruction swaps its operand for the old value. Registers are given by number. */
.macro update_by_lse128 a, l, instruction, low, high, object, then
    .set .Lword, \instruction | \high << 16 | \object << 5 | \low
    .ifnb \a
    .set .Lword, .Lword | 1 << 23
    .endif
    .ifnb \l
    .set .Lword, .Lword | 1 << 22
    .endif
    .inst .Lword
    compute \then, x0, x1, x\low, x\high
    ret
.endm

/* `code` is the operation's number in base/operation.h. `move` prepares the instruction's operand. */
.macro update name, code, answer, forms, operation, low, high, instruction, move
begin \name
    .ifnb \instruction
    tbz x9, #GUARD_LSE128, 9f
    .if \answer == OLD_VALUE
    mov x5, x0
    \move x0, x2
    \move x1, x3
    by_order 3, update_by_lse128, \instruction, 0, 1, 5, nothing
    .else
    \move x6, x2
    \move x7, x3
    by_order 3, update_by_lse128, \instruction, 6, 7, 0, \operation
    .endif
    .endif
9:  mov x5, x0
    by_order \forms, update_exclusively, \operation, \low, \high
end \name, update, \code<<OPERATION_SHIFT|\answer
.endm

.macro both_results name, code, operation, instruction, move
update fetch_\name, \code, OLD_VALUE, 2, \operation, x6, x7, \instruction, \move
update \name\()_fetch, \code, NEW_VALUE, 2, \operation, x0, x1, \instruction, \move
.endm

update exchange, 0, OLD_VALUE, 3, nothing, x2, x3, SWPP, mov
both_results add, 1, add
both_results sub, 2, sub
both_results and, 3, and, LDCLRP, mvn
both_results or, 4, orr, LDSETP, mov
both_results xor, 5, eor
both_results nand, 6, nand

#endif

/* One object without this note would turn BTI, PAC and GCS off for the module that it joins. */
.section .note.gnu.property, "a", %note
.balign 8
.word 4, 16, 5 /* the sizes of the name and of the rest, and NT_GNU_PROPERTY_TYPE_0 */
.asciz "GNU"
.word 0xc0000000, 4, 0b111, 0 /* GNU_PROPERTY_AARCH64_FEATURE_1_AND, its size, the three, padding */

.section .note.GNU-stack, "", %progbits
