/*
 * RV64 and RV32, in the psABI's A6S mapping, which mixes safely with code built for either of the
 * others. Loads and stores are plain, with fences. Updates are in amo.h; a core without the A
 * extension has none, and masks interrupts instead.
 */
#ifndef ATOMRT_ARCH_RISCV_PORT_H
#define ATOMRT_ARCH_RISCV_PORT_H

#include "base/port_terms.h"

#define PORT_HAS_STORE_FENCE
#define PORT_HAS_PAUSE
#define PORT_HAS_THREAD_ID
#define PORT_MASKS_INTERRUPTS

#if __riscv_xlen == 64
#define PORT_NAME "riscv64"
#define REGISTER_WIDTHS (1 | 2 | 4 | 8)
#define ON_RV64(...) __VA_ARGS__
#else
#define PORT_NAME "riscv32"
#define REGISTER_WIDTHS (1 | 2 | 4)
#define ON_RV64(...)
#endif

#define FENCE(sets) __asm__ volatile("fence" sets ::: "memory")

/* Clang before 15 takes these instructions as part of the base, and does not know the directive. */
#if defined(__clang__) && !defined(__riscv_zicsr)
#define WITH_CSR(instruction) instruction
#else
#define WITH_CSR(instruction) \
    ".option push\n\t.option arch, +zicsr\n\t" instruction "\n\t.option pop"
#endif

INLINE void port_fence(enum order order)
{
    switch (order) {
    case ORDER_RELAXED: break;
    case ORDER_ACQUIRE: FENCE(" r, rw"); break;
    case ORDER_RELEASE: FENCE(" rw, w"); break;
    case ORDER_ACQ_REL: FENCE(".tso"); break;
    default: FENCE(" rw, rw");
    }
}

INLINE void port_store_fence(void)
{
    FENCE(" w, w");
}

INLINE wide_int port_load(size_t width, void *object, enum order order)
{
    unsigned long value;
    /* A seq_cst store built for the A6C mapping has no fence after it. */
    if (order == ORDER_SEQ_CST)
        port_fence(ORDER_SEQ_CST);
#define LOAD(instruction) \
    __asm__ volatile(instruction " %0, 0(%1)" : "=r"(value) : "r"(object) : "memory")
    switch (width) {
    case 1: LOAD("lbu"); break;
    case 2:
        LOAD("lhu");
        break;
        ON_RV64(case 8 : LOAD("ld"); break;)
    default: LOAD("lw");
    }
#undef LOAD
    if (order != ORDER_RELAXED)
        port_fence(ORDER_ACQUIRE);
    return truncate_to(width, value);
}

INLINE void port_store(size_t width, void *object, wide_int desired, enum order order)
{
    if (order != ORDER_RELAXED)
        port_fence(ORDER_RELEASE);
#define STORE(instruction) \
    __asm__ volatile(instruction " %0, 0(%1)" ::"r"((unsigned long)desired), "r"(object) \
                     : "memor" \
                       "y")
    switch (width) {
    case 1: STORE("sb"); break;
    case 2:
        STORE("sh");
        break;
        ON_RV64(case 8 : STORE("sd"); break;)
    default: STORE("sw");
    }
#undef STORE
    /* A seq_cst load built for the A7 mapping has no fence before it. */
    if (order == ORDER_SEQ_CST)
        port_fence(ORDER_SEQ_CST);
}

#if defined(__riscv_atomic) && !defined(ATOMRT_NO_EXCLUSIVES)
#include "amo.h"

INLINE struct widths port_widths(void)
{
    /* Firmware saves the code that widening takes. */
    return (struct widths){.native = REGISTER_WIDTHS,
                           .blocks = SYSTEM_IS_HOSTED ? REGISTER_WIDTHS & (4 | 8) : 0};
}
#elif SYSTEM_IS_HOSTED
#error "Linux on RISC-V needs the A extension"
#else
#define PORT_HAS_NO_ATOMICS
#endif

/* PAUSE, which cores without Zihintpause read as a fence that orders nothing. */
INLINE void port_pause(void)
{
    __asm__ volatile(".insn i 0x0f, 0, x0, x0, 0x010" ::: "memory");
}

INLINE uintptr_t port_thread_id(void)
{
    uintptr_t self;
    __asm__ volatile("mv %0, tp" : "=r"(self));
    return self;
}

enum { MACHINE_INTERRUPTS_ENABLED = 8 };

INLINE uintptr_t port_mask_interrupts(void)
{
    uintptr_t status;
    __asm__ volatile(WITH_CSR("csrrci %0, mstatus, %1")
                     : "=r"(status)
                     : "K"(MACHINE_INTERRUPTS_ENABLED)
                     : "memory");
    return status & MACHINE_INTERRUPTS_ENABLED;
}

INLINE void port_restore_interrupts(uintptr_t state)
{
    __asm__ volatile(WITH_CSR("csrs mstatus, %0")::"r"(state) : "memory");
}

#endif
