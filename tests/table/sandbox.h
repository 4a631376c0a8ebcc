/* A seccomp filter against one system call, for this thread and those that it starts. */
#ifndef TESTS_TABLE_SANDBOX_H
#define TESTS_TABLE_SANDBOX_H

#include "src/os/system.h"
#include "support/cases.h"

#ifdef __linux__

#include "src/os/linux/call_numbers.h"

#include <errno.h>
#include <sys/prctl.h>
#include <sys/syscall.h>

#define ALLOW_CALL UINT32_C(0x7fff0000)
#define KILL_PROCESS UINT32_C(0x80000000)

/* Classic BPF, spelled out because a musl toolchain may come without the kernel's headers. */
static inline void filter_system_call(uint32_t number, uint32_t action, uint32_t otherwise)
{
    enum { LOAD_WORD = 0x20, JUMP_IF_EQUAL = 0x15, RETURN = 6, FILTER_MODE = 2 };
    struct instruction {
        uint16_t code;
        uint8_t if_true;
        uint8_t if_false;
        uint32_t operand;
    } filter[] = {{LOAD_WORD, 0, 0, 0},
                  {JUMP_IF_EQUAL, 0, 1, number},
                  {RETURN, 0, 0, action},
                  {RETURN, 0, 0, otherwise}};
    struct {
        unsigned short length;
        struct instruction *filter;
    } program = {COUNT(filter), filter};
    if (prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) != 0 ||
        prctl(PR_SET_SECCOMP, FILTER_MODE, &program) != 0)
        skip("seccomp is not available here");
}

static inline void forbid_system_call(uint32_t number)
{
    filter_system_call(number, KILL_PROCESS, ALLOW_CALL);
}

static inline void allow_only_system_call(uint32_t number)
{
    filter_system_call(number, ALLOW_CALL, KILL_PROCESS);
}

static inline void refuse_system_call(uint32_t number)
{
    enum { FAIL_WITH = 0x50000 };
    filter_system_call(number, FAIL_WITH | EPERM, ALLOW_CALL);
    REQUIRE(syscall(number, 0, 0, 0) == -1 && errno == EPERM);
}

#else

#define refuse_system_call(number) skip("only Linux has seccomp")
#define forbid_system_call refuse_system_call

#endif

#endif
