/* Runs a function after every instruction of the calling thread, with x86's trap flag. */
#ifndef TESTS_SUPPORT_STEP_H
#define TESTS_SUPPORT_STEP_H

#include "cases.h"

#include <signal.h>

static void (*volatile after_each_step)(void);
static const unsigned char *volatile next_instruction;

enum { PADDING_PREFIX = 0x2e, HALFWORD_PREFIX = 0x66, LOCK_PREFIX = 0xf0 };

/* Or the lock prefix. */
static inline const unsigned char *next_opcode(void)
{
    const unsigned char *code = next_instruction;
    while (*code == PADDING_PREFIX || *code == HALFWORD_PREFIX)
        code++;
    return code;
}

/* Where a signal's context has the flags and the instruction pointer. */
#if defined(__linux__) && defined(__x86_64__)
#define SAVED_FLAGS gregs[REG_EFL]
#define SAVED_POINTER gregs[REG_RIP]
#elif defined(__linux__) && defined(__i386__)
#define SAVED_FLAGS gregs[REG_EFL]
#define SAVED_POINTER gregs[REG_EIP]
#elif defined(__FreeBSD__) && defined(__x86_64__)
#define SAVED_FLAGS mc_rflags
#define SAVED_POINTER mc_rip
#elif defined(__NetBSD__) && defined(__x86_64__)
#define SAVED_FLAGS __gregs[_REG_RFLAGS]
#define SAVED_POINTER __gregs[_REG_RIP]
#endif

#ifdef SAVED_FLAGS

#include <ucontext.h>

static inline void on_trap(int signal, siginfo_t *info, void *context)
{
    enum { TRAP_FLAG = 0x100 };
    (void)signal, (void)info;
    mcontext_t *saved = &((ucontext_t *)context)->uc_mcontext;
    next_instruction = (const unsigned char *)(uintptr_t)saved->SAVED_POINTER;
    saved->SAVED_FLAGS = (saved->SAVED_FLAGS & ~TRAP_FLAG) | (after_each_step ? TRAP_FLAG : 0);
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
    skip("a program cannot single-step itself here");
}

#endif

static inline void stop_stepping(void)
{
    after_each_step = NULL;
}

#endif
