/* Upper halves of AVX registers that are left in use slow down the caller's SSE code. */
#include "support/cases.h"

#ifdef __x86_64__

static _Alignas(64) unsigned char object[5000], desired[5000], other[5000];

#define REQUIRE_CLEAN_AFTER(call) \
    do { \
        unsigned char upper_halves[16][16]; \
        __asm__ volatile("vzeroupper" ::: "memory"); \
        call; \
        __asm__ volatile(".irp n, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15\n\t" \
                         "vextractf128 $1, %%ymm\\n, \\n * 16(%1)\n\t" \
                         ".endr" \
                         : "=m"(upper_halves) \
                         : "r"(upper_halves)); \
        REQUIRE(upper_halves[0][0] == 0 && is_whole(upper_halves, sizeof upper_halves)); \
    } while (0)

static void no_call_leaves_wide_registers_in_use(void)
{
    if (!__builtin_cpu_supports("avx2"))
        skip("the CPU has no AVX2");
    for (size_t size = 17; size <= sizeof object; size += size < 300 ? 15 : 900) {
        memset(desired, 1, size);
        REQUIRE_CLEAN_AFTER(lib_store(size, object, desired, SEQ_CST));
        REQUIRE_CLEAN_AFTER(lib_load(size, object, other, SEQ_CST));
        REQUIRE_CLEAN_AFTER(lib_exchange(size, object, desired, other, SEQ_CST));
        REQUIRE_CLEAN_AFTER(REQUIRE(lib_cas(size, object, other, desired, SEQ_CST, SEQ_CST)));
        memset(other, 2, size);
        REQUIRE_CLEAN_AFTER(REQUIRE(!lib_cas(size, object, other, desired, SEQ_CST, SEQ_CST)));
    }
}

#else

static void no_call_leaves_wide_registers_in_use(void)
{
    skip("only for x86-64");
}

#endif

RUN_CASES(TEST(no_call_leaves_wide_registers_in_use))
