/*
 * The commonest calls of an Arm build that must detect its CPU. Each stands for its function in
 * core/integer.h, which compilers make up to twice as long, since one body has to serve three kinds
 * of CPU and hold several register pairs.
 *
 *     if (the object is misaligned, a tool is attached, or the CPU or kernel is unknown or old)
 *         return atomrt_integer_..._N(the same arguments);
 *     if (the CPU has exclusives)
 *         a barrier if the order releases; the access; a barrier if the order acquires
 *     else
 *         do read the object plainly; while (the kernel's helper, which fences, finds it changed)
 *
 * The object is in r0, and an 8-byte value in r2 and r3. Orders are not decoded: compared as
 * unsigned numbers, an unknown one both releases and acquires.
 */
#include "abi/armel.h"

#ifdef HAS_ARMEL_ROUTINES

.equ CPU_EXCLUSIVES, 2
.equ CPU_DMB, 4
.equ CPU_HELPER_64, 8
.equ HELPER_CAS_64, 0xffff0f60
.equ HELPER_CAS_32, 0xffff0fc0
.equ HELPER_BARRIER, 0xffff0fa0
.equ NEW_VALUE, 1
.equ OPERATION_SHIFT, 1
.equ MODEL_SHIFT, 5

.syntax unified
.arm

/* Puts a function together from the macros KIND_by_exclusives, KIND_by_helper and KIND_in_c. */
.macro routine name, log_of_width, kind, arguments:vararg
    .section .text.atomrt_armel_\name, "ax", %progbits
    .balign 4
    .global atomrt_armel_\name
    .hidden atomrt_armel_\name
    .type atomrt_armel_\name, %function
atomrt_armel_\name:
    .arch armv7-a
    ldr ip, .Ldetour_bits_\name
.Lread_detour_bits_\name:
    ldr ip, [pc, ip]
    tst r0, ip
    .irp comparing, cas, word_cas
    .ifc \kind, \comparing
    tsteq r1, #3 /* the expected value is moved in words */
    .endif
    .endr
    bne .Lin_c_\name
    ldr ip, .Lfeatures_\name
.Lread_features_\name:
    ldr ip, [pc, ip]
    tst ip, #CPU_DMB
    beq .Lbefore_v7_\name
    \kind\()_by_exclusives v7_barrier, \arguments
.Lno_helper_\name:
    tst ip, #CPU_EXCLUSIVES
    beq .Lin_c_\name
    \kind\()_by_exclusives v6_barrier, \arguments
    .arch armv5t
.Lbefore_v7_\name:
    tst ip, #CPU_HELPER_64
    beq .Lno_helper_\name
    \kind\()_by_helper \arguments
.Lin_c_\name:
    \kind\()_in_c \arguments
/* The program counter reads two instructions ahead. */
.Ldetour_bits_\name:
    .word atomrt_detour_bits + 4 * \log_of_width - (.Lread_detour_bits_\name + 8)
.Lfeatures_\name:
    .word atomrt_cpu_features - (.Lread_features_\name + 8)
    .ltorg
    .size atomrt_armel_\name, . - atomrt_armel_\name
.endm

.macro v7_barrier
    dmb ish
.endm

.macro v6_barrier
    mcr p15, 0, r0, c7, c10, 5
.endm

.macro fence_unless condition, barrier
    b\condition 9f
    \barrier
9:
.endm

.macro fence_unless_equal_and_return barrier
    bxeq lr
    \barrier
    bx lr
.endm

/* Equal if the order does not acquire. */
.macro test_for_no_acquire order
    cmp \order, #__ATOMIC_RELAXED
    cmpne \order, #__ATOMIC_RELEASE
.endm

/*
 * A compare-and-swap takes the old value in r0, the new one in r1 and the object in r2. For 8 bytes
 * the first two are pointers. Success sets the carry. The barrier changes no register.
 */
.macro call_helper helper=HELPER_CAS_64
    ldr ip, =\helper
    blx ip
.endm

/* A load. The helper swaps what was read for itself. */
.macro load_by_exclusives barrier, unused
    cmp r1, #__ATOMIC_ACQUIRE
    fence_unless ls, \barrier
    cmp r1, #__ATOMIC_RELAXED
    ldrexd r0, r1, [r0]
    fence_unless_equal_and_return \barrier
.endm

.macro load_by_helper unused
    push {r4, lr}
    mov r2, r0
1:  ldm r2, {r0, r1}
    push {r0, r1}
    mov r0, sp
    mov r1, sp
    call_helper
    pop {r0, r1}
    bcc 1b
    pop {r4, pc}
.endm

.macro load_in_c unused
    b atomrt_integer_load_8
.endm

routine load_8, 3, load

/* A store, for which every order but relaxed releases. */
.macro store_by_exclusives barrier, unused
    ldr r1, [sp]
    push {r4, r5}
    cmp r1, #__ATOMIC_RELAXED
    fence_unless eq, \barrier
1:  ldrexd r4, r5, [r0]
    strexd ip, r2, r3, [r0]
    cmp ip, #0
    bne 1b
    pop {r4, r5}
    test_for_no_acquire r1
    fence_unless_equal_and_return \barrier
.endm

.macro store_by_helper unused
    push {r2, r3, r4, lr}
    mov r2, r0
1:  ldm r2, {r0, r1}
    push {r0, r1}
    mov r0, sp
    add r1, sp, #8
    call_helper
    add sp, sp, #8
    bcc 1b
    pop {r2, r3, r4, pc}
.endm

.macro store_in_c unused
    b atomrt_integer_store_8
.endm

routine store_8, 3, store

/* A compare-and-swap. r1 points to the expected value, and either order may ask for a barrier. */
.macro cas_by_exclusives barrier, unused
    push {r4-r9}
    ldrd r8, r9, [sp, #24]
    ldm r1, {r4, r5}
    cmp r8, #__ATOMIC_RELEASE
    cmplo r9, #__ATOMIC_RELEASE
    fence_unless lo, \barrier
1:  ldrexd r6, r7, [r0]
    cmp r6, r4
    cmpeq r7, r5
    bne 3f
    strexd ip, r2, r3, [r0]
    cmp ip, #0
    bne 1b
    mov r0, #1
2:  test_for_no_acquire r8
    cmpeq r9, #__ATOMIC_RELAXED
    pop {r4-r9}
    fence_unless_equal_and_return \barrier
3:  stm r1, {r6, r7}
    mov r0, #0
    b 2b
.endm

.macro cas_by_helper unused
    push {r2-r6, lr}
    mov r2, r0
    mov r6, r1
1:  ldm r2, {r4, r5}
    ldm r6, {r0, r1}
    cmp r4, r0
    cmpeq r5, r1
    bne 2f
    mov r0, r6
    mov r1, sp
    call_helper
    bcc 1b
    mov r0, #1
    pop {r2-r6, pc}
    /* The read may have torn, so a mismatch counts only once the helper confirms it. */
2:  push {r4, r5}
    mov r0, sp
    mov r1, sp
    call_helper
    add sp, sp, #8
    bcc 1b
    stm r6, {r4, r5}
    pop {r2-r6, pc} /* with the helper's 0 in r0 */
.endm

.macro cas_in_c unused
    b atomrt_integer_compare_exchange_8
.endm

routine compare_exchange_8, 3, cas

/*
 * An update. Of the old and the new value, the answer is in r0 and r1 and the other in r6 and r7.
 * `packed` is what pack_update gives for a relaxed order.
 */
.macro update_by_exclusives barrier, name, packed, old0, old1, new0, new1
    push {r4-r7}
    ldr r5, [sp, #16]
    mov r4, r0
    cmp r5, #__ATOMIC_RELEASE
    fence_unless lo, \barrier
1:  ldrexd \old0, \old1, [r4]
    compute \name, \new0, \new1, \old0, \old1, r2, r3
    strexd ip, \new0, \new1, [r4]
    cmp ip, #0
    bne 1b
    test_for_no_acquire r5
    pop {r4-r7}
    fence_unless_equal_and_return \barrier
.endm

.macro update_by_helper name, packed, old0, old1, new0, new1
    push {r3-r7, lr}
    mov r4, r2
    mov r5, r3
    mov r2, r0
1:  ldm r2, {\old0, \old1}
    compute \name, \new0, \new1, \old0, \old1, r4, r5
    push {r0, r1, r6, r7}
    add r0, sp, #8 * (\packed & NEW_VALUE)
    add r1, sp, #8 - 8 * (\packed & NEW_VALUE)
    call_helper
    pop {r0, r1, r6, r7}
    bcc 1b
    pop {r3-r7, pc}
.endm

.macro update_in_c name, packed, unused:vararg
    ldr r1, [sp]
    lsl r1, r1, #MODEL_SHIFT
    orr r1, r1, #\packed
    str r1, [sp]
    b atomrt_integer_update_8
.endm

/* What `apply` does: new = old OPERATION operand, each with its low word first. */
.macro compute name, new0, new1, old0, old1, operand0, operand1
    .macro by_halves candidate, low, high
        .ifc \name, \candidate
        \low \new0, \old0, \operand0
        \high \new1, \old1, \operand1
        .endif
    .endm
    .macro keep_old_if candidate, keeps, replaces
        .ifc \name, \candidate
        by_halves \name, subs, sbcs
        mov\keeps \new0, \old0
        mov\keeps \new1, \old1
        mov\replaces \new0, \operand0
        mov\replaces \new1, \operand1
        .endif
    .endm
    by_halves add, adds, adc
    by_halves sub, subs, sbc
    by_halves and, and, and
    by_halves or, orr, orr
    by_halves xor, eor, eor
    by_halves nand, and, and
    .ifc \name, nand
    mvn \new0, \new0
    mvn \new1, \new1
    .endif
    .ifc \name, swap
    mov \new0, \operand0
    mov \new1, \operand1
    .endif
    keep_old_if max, ge, lt
    keep_old_if min, lt, ge
    keep_old_if umax, hs, lo
    keep_old_if umin, lo, hs
    .purgem by_halves
    .purgem keep_old_if
.endm

/* In the order of enum operation. */
.set operation, 0
routine exchange_8, 3, update, swap, 0, r0, r1, r6, r7
.irp name, add, sub, and, or, xor, nand
    .set operation, operation + (1 << OPERATION_SHIFT)
    routine fetch_\name\()_8, 3, update, \name, operation, r0, r1, r6, r7
    routine \name\()_fetch_8, 3, update, \name, (operation+NEW_VALUE), r6, r7, r0, r1
.endr
.irp name, max, min, umax, umin
    .set operation, operation + (1 << OPERATION_SHIFT)
    routine fetch_\name\()_8, 3, update, \name, operation, r0, r1, r6, r7
.endr

/*
 * Up to 4 bytes. Linux runs the CPUs without exclusives singly, so there the helper's barrier is
 * only for emulators, and a load goes without the leading one that ARMv8's STL calls for.
 */
.macro word_load_by_exclusives barrier, width, suffix
    cmp r1, #__ATOMIC_ACQUIRE
    fence_unless ls, \barrier
    cmp r1, #__ATOMIC_RELAXED
    ldr\suffix r0, [r0]
    fence_unless_equal_and_return \barrier
.endm

.macro word_load_by_helper width, suffix
    cmp r1, #__ATOMIC_RELAXED
    ldr\suffix r0, [r0]
    bxeq lr
    ldr pc, =HELPER_BARRIER
.endm

.macro word_load_in_c width, suffix
    b atomrt_integer_load_\width
.endm

.macro word_store_by_exclusives barrier, width, suffix
    cmp r2, #__ATOMIC_RELAXED
    fence_unless eq, \barrier
    str\suffix r1, [r0]
    test_for_no_acquire r2
    fence_unless_equal_and_return \barrier
.endm

.macro word_store_by_helper width, suffix
    push {r4, lr}
    cmp r2, #__ATOMIC_RELAXED
    ldr r4, =HELPER_BARRIER
    blxne r4
    str\suffix r1, [r0]
    test_for_no_acquire r2
    blxne r4
    pop {r4, pc}
.endm

/* The caller may have left anything above the value. */
.macro word_store_in_c width, suffix
    .if \width < 4
    lsl r1, r1, #32 - 8 * \width
    lsr r1, r1, #32 - 8 * \width
    .endif
    b atomrt_integer_store_\width
.endm

.irp name, load, store
    routine \name\()_1, 0, word_\name, 1, b
    routine \name\()_2, 1, word_\name, 2, h
    routine \name\()_4, 2, word_\name, 4
.endr

.macro word_cas_by_exclusives barrier, unused
    push {r4-r6}
    ldr r6, [sp, #12]
    ldr r4, [r1]
    cmp r3, #__ATOMIC_RELEASE
    cmplo r6, #__ATOMIC_RELEASE
    fence_unless lo, \barrier
1:  ldrex r5, [r0]
    cmp r5, r4
    bne 3f
    strex ip, r2, [r0]
    cmp ip, #0
    bne 1b
    mov r0, #1
2:  test_for_no_acquire r3
    cmpeq r6, #__ATOMIC_RELAXED
    pop {r4-r6}
    fence_unless_equal_and_return \barrier
3:  str r5, [r1]
    mov r0, #0
    b 2b
.endm

.macro word_cas_by_helper unused
    push {r4, lr}
    mov r4, r1
    mov r1, r2
    mov r2, r0
1:  ldr r3, [r2]
    ldr r0, [r4]
    cmp r3, r0
    bne 2f
    call_helper HELPER_CAS_32
    bcc 1b
    mov r0, #1
    pop {r4, pc}
2:  str r3, [r4]
    call_helper HELPER_BARRIER
    mov r0, #0
    pop {r4, pc}
.endm

.macro word_cas_in_c unused
    b atomrt_integer_compare_exchange_4
.endm

routine compare_exchange_4, 2, word_cas

#endif

.section .note.GNU-stack, "", %progbits
