#include "hosted.h"

#include "atomrt/atomrt.h"

#include <errno.h>
#include <fenv.h>

static void every_call_matches_the_model_and_keeps_errno(void)
{
    struct conformance suite = hosted_suite();
    errno = EDOM;
    REQUIRE(conformance_run(&suite));
    REQUIRE(errno == EDOM);
    printf("# %lu checks\n", suite.checks);
}

static void is_lock_free_agrees_with_the_mechanism(void)
{
    /* Inaccessible, so reading through the pointer would fault. */
    const unsigned char *nowhere = guarded_pages(PAGE) - PAGE;
    for (size_t size = 0; size <= 300; size++) {
        for (size_t offset = 0; offset < 64; offset++) {
            bool locked = atomrt_mechanism_for(size, nowhere + offset) == ATOMRT_TABLE;
            REQUIRE(lib_is_lock_free(size, nowhere + offset) == !locked);
#ifdef __m68k__
            REQUIRE(!locked || (size != 2 && size != 4));
#else
            REQUIRE(locked || offset + size <= 64);
#endif
        }
        bool by_alignment = size > 8 && size < 16 ? false : lib_is_lock_free(size, nowhere);
        REQUIRE(lib_is_lock_free(size, NULL) == by_alignment);
    }
    REQUIRE(lib_is_lock_free(0, NULL) && lib_is_lock_free(3, NULL) &&
            lib_is_lock_free(sizeof(void *), NULL));
}

static void loads_work_on_read_only_memory(void)
{
    unsigned char *page = guarded_pages(PAGE);
    for (size_t i = 0; i < PAGE; i++)
        page[i] = (unsigned char)(i * 7 + 1);
    protect(page, PAGE, READ_ONLY);
#if defined(__s390x__) || defined(__powerpc64__)
    size_t may_write = 0;
#else
    size_t may_write = widest_load_may_write() ? sizeof(widest) : 0;
#endif
    unsigned char value[300];
    errno = EDOM;
    for (size_t size = 1; size <= sizeof value; size++)
        for (size_t offset = 0; offset < 64; offset++) {
            if (size == may_write && offset % size == 0)
                continue;
            lib_load(size, page + offset, value, SEQ_CST);
            REQUIRE(memcmp(value, page + offset, size) == 0);
        }
    REQUIRE(errno == EDOM);
}

static void successful_cas_leaves_expected_unwritten(void)
{
    static _Alignas(64) unsigned char object[300];
    unsigned char *zeros = guarded_pages(PAGE);
    protect(zeros, PAGE, READ_ONLY);
    for (size_t size = 0; size <= sizeof object; size++)
        REQUIRE(lib_cas(size, object, zeros, zeros, SEQ_CST, SEQ_CST));
#define SIZED(N) REQUIRE(lib_cas_##N(object, zeros, 0, SEQ_CST, SEQ_CST));
    WIDTHS(SIZED)
}

static void feraiseexcept_raises_each_flag(void)
{
    static const int flags[] = {FE_INVALID, FE_DIVBYZERO, FE_OVERFLOW, FE_UNDERFLOW, FE_INEXACT};
    if (feraiseexcept(FE_INEXACT) != 0 || !fetestexcept(FE_INEXACT))
        skip("this CPU has no floating-point flags");
    for (size_t i = 0; i < COUNT(flags); i++) {
        /* C lets overflow and underflow bring inexact with them. */
        int allowed = flags[i] & (FE_OVERFLOW | FE_UNDERFLOW) ? FE_INEXACT : 0;
        feclearexcept(FE_ALL_EXCEPT);
        lib_feraiseexcept(flags[i]);
        REQUIRE((fetestexcept(FE_ALL_EXCEPT) & ~allowed) == flags[i]);
    }
    feclearexcept(FE_ALL_EXCEPT);
    lib_feraiseexcept(1 << 14);
    REQUIRE(fetestexcept(FE_ALL_EXCEPT) == 0);
}

RUN_CASES(TEST(every_call_matches_the_model_and_keeps_errno),
          TEST(is_lock_free_agrees_with_the_mechanism), TEST(loads_work_on_read_only_memory),
          TEST(successful_cas_leaves_expected_unwritten), TEST(feraiseexcept_raises_each_flag))
