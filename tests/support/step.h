/* Runs a function after every instruction of the calling thread, with x86's trap flag. */
#ifndef TESTS_SUPPORT_STEP_H
#define TESTS_SUPPORT_STEP_H

#include "cases.h"

#include <signal.h>

static void (*volatile after_each_step)(void);
static const unsigned char *volatile next_instruction;

#if defined(__x86_64__) || defined(__i386__)

static inline void on_trap(int signal, siginfo_t *info, void *context)
{
    enum { TRAP_FLAG = 0x100 };
    (void)signal, (void)info;
    greg_t *registers = ((ucontext_t *)context)->uc_mcontext.gregs;
    greg_t *flags = &registers[REG_EFL];
#ifdef __x86_64__
    next_instruction = (const unsigned char *)(uintptr_t)registers[REG_RIP];
#else
    next_instruction = (const unsigned char *)registers[REG_EIP];
#endif
    *flags = after_each_step ? *flags | TRAP_FLAG : *flags & ~(greg_t)TRAP_FLAG;
    if (after_each_step)
        after_each_step();
}

static inline void start_stepping(void (*look)(void))
{
    REQUIRE(sigaction(SIGTRAP, &(struct sigaction){.sa_sigaction = on_trap, .sa_flags = SA_SIGINFO},
                      NULL) == 0);
    after_each_step = look;
    raise(SIGTRAP);
}

#else

static inline void start_stepping(void (*look)(void))
{
    (void)look;
    skip("only x86 lets a program single-step itself");
}

#endif

static inline void stop_stepping(void)
{
    after_each_step = NULL;
}

#endif
