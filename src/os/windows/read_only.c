/*
 * Without AVX, only cmpxchg16b loads 16 bytes atomically, and it faults on read-only memory. A
 * handler in the unwinding table catches that, and costs nothing until it is needed.
 */
#include "os/windows/win32.h"

#include "arch/cpu.h"

#ifdef PORT_HAS_PAIR_PARTS

/* False if it faulted. */
bool atomrt_try_locked_load(void *object, wide_int *value);
extern const char atomrt_faulting_load[], atomrt_locked_load_failed[];

EXCEPTION_DISPOSITION atomrt_catch_locked_load(EXCEPTION_RECORD *exception, void *frame,
                                               CONTEXT *context, void *dispatcher);

__asm__(".text\n"
        ".globl atomrt_try_locked_load, atomrt_faulting_load, atomrt_locked_load_failed\n"
        ".seh_proc atomrt_try_locked_load\n"
        "atomrt_try_locked_load: push %rbx\n"
        ".seh_pushreg %rbx\n"
        ".seh_endprologue\n"
        ".seh_handler atomrt_catch_locked_load, @except\n"
        "mov %rcx, %r8\n"
        "mov %rdx, %r9\n"
        ".irp register, eax, ebx, ecx, edx\n"
        "xor %\\register, %\\register\n"
        ".endr\n"
        "atomrt_faulting_load: lock cmpxchg16b (%r8)\n"
        "mov %rax, (%r9)\n"
        "mov %rdx, 8(%r9)\n"
        "mov $1, %eax\n"
        "atomrt_locked_load_failed: nop\n"
        "pop %rbx\n"
        "ret\n"
        ".seh_endproc");

EXCEPTION_DISPOSITION atomrt_catch_locked_load(EXCEPTION_RECORD *exception, void *frame,
                                               CONTEXT *context, void *dispatcher)
{
    (void)frame, (void)dispatcher;
    if (exception->ExceptionCode != EXCEPTION_ACCESS_VIOLATION ||
        context->Rip != (uintptr_t)atomrt_faulting_load)
        return ExceptionContinueSearch;
    context->Rip = (uintptr_t)atomrt_locked_load_failed;
    return ExceptionContinueExecution;
}

wide_int atomrt_x86_load_pair_anywhere(void *object)
{
    wide_int value;
    return atomrt_try_locked_load(object, &value)
               ? value
               : atomrt_x86_read_until_steady(PAIR_WIDTH, object);
}

#endif
