/* An unprivileged Cortex-M task and a timer interrupt update the same objects. */
#include "timer.h"

#include "atomrt/critical.h"

enum { UNPRIVILEGED = 1 };

/* The firmware's own supervisor call, which takes its arguments from registers. */
static volatile __attribute__((used)) uint32_t svc_sum;

__attribute__((naked)) void atomrt_next_svc_handler(void)
{
    __asm__(".syntax unified\n\t"
            "adds r0, r1\n\t"
            "adds r0, r2\n\t"
            "ldr r1, 1f\n\t"
            "str r0, [r1]\n\t"
            "bx lr\n\t"
            ".balign 4\n"
            "1: .word svc_sum");
}

/* With the library's own number, which is no way to get privilege. */
static bool passes_on_other_calls(void)
{
    register uint32_t first __asm__("r0") = 1;
    register uint32_t second __asm__("r1") = 20;
    register uint32_t third __asm__("r2") = 300;
    __asm__ volatile("svc #0xa7" ::"r"(first), "r"(second), "r"(third) : "memory");
    return svc_sum == 321;
}

static uint32_t control(void)
{
    uint32_t value;
    __asm__ volatile("mrs %0, control" : "=r"(value)::"memory");
    return value;
}

int main(void)
{
    count_everywhere();
    if (control() & UNPRIVILEGED)
        return 1;
    /* The first interrupt must wait, since it would use the main stack too. */
    board_set_timer(10000);
#ifdef ON_PROCESS_STACK
    static _Alignas(8) unsigned char handlers_stack[1024];
    __asm__ volatile("mov r3, sp\n\tmsr psp, r3\n\tmsr control, %0\n\tisb\n\tmsr msp, %1" ::"r"(2),
                     "r"(handlers_stack + sizeof handlers_stack)
                     : "r3", "memory");
#endif
    uint32_t dropped = control() | UNPRIVILEGED;
    __asm__ volatile("msr control, %0\n\tisb" ::"r"(dropped) : "memory");

    uint32_t total = 1;
    for (; !is_done; total++) {
        count_everywhere();
        if (control() != dropped) {
            board_print("a call changed CONTROL\n");
            return 1;
        }
    }
    return report_count(total + interrupts) || !passes_on_other_calls() || control() != dropped;
}
