/* The calling thread's rseq area, which glibc has registered. */
#ifndef TESTS_RESTARTABLE_AREA_H
#define TESTS_RESTARTABLE_AREA_H

#include "src/os/linux/call_numbers.h"
#include "support/cases.h"

struct descriptor {
    uint64_t version_and_flags;
    unsigned char *start;
    uint64_t length;
    unsigned char *abort;
};

struct area {
    uint32_t first_cpu;
    int32_t cpu;
    const struct descriptor *descriptor;
};

extern const ptrdiff_t area_offset __asm__("__rseq_offset") __attribute__((weak));

#if (defined(__x86_64__) && defined(__LP64__)) || defined(__aarch64__)

static inline volatile struct area *own_area(void)
{
    return (void *)((char *)__builtin_thread_pointer() + area_offset);
}

static inline void set_registration(bool is_registered)
{
    enum { AREA_SIZE = 32, UNREGISTER = 1 };
#ifdef __x86_64__
    enum { SIGNATURE = 0x53053053 };
#else
    enum { SIGNATURE = 0xd428bc00 };
#endif
    REQUIRE(syscall(RSEQ_CALL, own_area(), AREA_SIZE, is_registered ? 0 : UNREGISTER,
                    (uint32_t)SIGNATURE) == 0);
}

#else

static inline volatile struct area *own_area(void)
{
    skip("there is no restartable table on this CPU");
}

static inline void set_registration(bool is_registered)
{
    (void)is_registered, (void)own_area();
}

#endif

#endif
