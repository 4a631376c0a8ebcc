/*
 * A program for the shell tests. It writes one object, and prints which table it has and whether
 * that was prepared before main.
 */
#include "src/os/linux/call_numbers.h"
#include "support/abi.h"

#include <atomrt/atomrt.h>
#include <stdio.h>
#include <unistd.h>

_Alignas(64) uint64_t object[8];

void write_object(void);
void after_writing(void);

__attribute__((noinline)) void write_object(void)
{
    uint64_t value[8] = {object[0] + 1};
    lib_exchange(sizeof object, object, value, (uint64_t[8]){0}, SEQ_CST);
}

__attribute__((noinline)) void after_writing(void)
{
    enum { ABORT_EVERY_RSEQ = 128 };
    bool is_prepared = syscall(MEMBARRIER_CALL, ABORT_EVERY_RSEQ, 0, 0) == 0;
    printf("%llu writes, %s, %s: %s\n", (unsigned long long)object[0], atomrt_table_name(),
           is_prepared ? "prepared" : "unprepared", atomrt_table_reason());
}

int main(void)
{
    write_object();
    write_object();
    after_writing();
    return 0;
}
