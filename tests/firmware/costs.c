/* The calls that costs.py counts, and the least that masking could cost for each. */
#include "board.h"

#include "support/abi.h"

#if defined(__arm__)
#define MASK "mrs %0, primask\n\tcpsid i"
#define RESTORE "msr primask, %0"
#elif defined(__riscv)
#define MASK ".option push\n\t.option arch, +zicsr\n\tcsrrci %0, mstatus, 8"
#define RESTORE "csrw mstatus, %0\n\t.option pop"
#elif defined(__xtensa__)
#define MASK "rsil %0, 15"
#define RESTORE "wsr %0, ps\n\trsync"
#else
#define MASK "in %0, 0x3f\n\tcli"
#define RESTORE "out 0x3f, %0"
#endif

#define DEFINE(N) \
    u##N bare_add_##N(u##N *object, u##N operand); \
    __attribute__((noinline)) u##N bare_add_##N(u##N *object, u##N operand) \
    { \
        uint_fast8_t state; \
        __asm__ volatile(MASK : "=r"(state)::"memory"); \
        u##N old = *object; \
        *object = old + operand; \
        __asm__ volatile(RESTORE::"r"(state) : "memory"); \
        return old; \
    }
DEFINE(4)
DEFINE(8)

void on_timer(void)
{
}

int main(void)
{
    static _Alignas(8) u4 word;
    static _Alignas(8) u8 pair;
    /* So that the compiler cannot specialise the bare functions. */
    u4 (*volatile add_4)(u4 *, u4) = bare_add_4;
    u8 (*volatile add_8)(u8 *, u8) = bare_add_8;
    add_4(&word, 1);
    add_8(&pair, 1);
    lib_fetch_add_4(&word, 1, SEQ_CST);
    lib_fetch_add_8(&pair, 1, SEQ_CST);
    return word != 2 || pair != 2;
}
