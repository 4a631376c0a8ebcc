/* A compiler's own calls for 16 bytes, whose halves differ, so that a wrong convention shows. */
#include "support/cases.h"

#define WIDE(high, low) ((u16)(high) << 64 | (low))

static u16 object;

static void sixteen_bytes_pass_both_ways(void)
{
    const u16 first = WIDE(1, UINT64_MAX);
    const u16 second = WIDE(0x30, 0x40);
    __atomic_store_n(&object, first, __ATOMIC_RELEASE);
    REQUIRE(object == first && __atomic_load_n(&object, __ATOMIC_ACQUIRE) == first);
    REQUIRE(__atomic_fetch_add(&object, second, __ATOMIC_SEQ_CST) == first);
    REQUIRE(__atomic_sub_fetch(&object, first, __ATOMIC_RELAXED) == second);
    REQUIRE(__atomic_fetch_nand(&object, first, __ATOMIC_ACQ_REL) == second);
    REQUIRE(__atomic_exchange_n(&object, first, __ATOMIC_SEQ_CST) == ~(first & second));
    u16 seen = second;
    for (int matches = 0; matches <= 1; matches++)
        REQUIRE(__atomic_compare_exchange_n(&object, &seen, second, false, __ATOMIC_SEQ_CST,
                                            __ATOMIC_RELAXED) == matches);
    REQUIRE(seen == first && object == second);
}

/* Unlike System V, Windows has the callee keep these. */
static void vector_registers_survive(void)
{
    static unsigned char buffers[3][600];
    for (size_t size = 1; size <= sizeof buffers[0]; size++) {
#define EACH_KEPT(X) X(6) X(7) X(8) X(9) X(10) X(11) X(12) X(13) X(14) X(15)
#define FILL(n) \
    register double kept##n __asm__("xmm" #n) = n; \
    __asm__ volatile("" : "+x"(kept##n));
#define CHECK(n) \
    __asm__ volatile("" : "+x"(kept##n)); \
    REQUIRE(kept##n == (n));
        EACH_KEPT(FILL)
        lib_store(size, buffers[0], buffers[1], SEQ_CST);
        lib_load(size, buffers[0], buffers[2], SEQ_CST);
        lib_exchange(size, buffers[0], buffers[1], buffers[2], SEQ_CST);
        REQUIRE(lib_cas(size, buffers[0], buffers[2], buffers[1], SEQ_CST, SEQ_CST));
        EACH_KEPT(CHECK)
    }
}

RUN_CASES(TEST(sixteen_bytes_pass_both_ways), TEST(vector_registers_survive))
