/* The pure functions of the core, with Check. */
#include "core/object.h"

#include <check.h>
#include <stdlib.h>

#ifdef PAIR_INSTRUCTION
#include "arch/x86/vendor.h"
#endif

static const struct widths like_x86 = {.native = 31, .misaligned = 14, .blocks = 28};
static const struct widths like_armv8 = {.native = 31, .blocks = 12};

static const struct {
    size_t size;
    uintptr_t offset;
    enum atomrt_mechanism on_x86;
    enum atomrt_mechanism on_armv8;
} choices[] = {
    {0, 63, ATOMRT_NATIVE, ATOMRT_NATIVE},     {1, 63, ATOMRT_NATIVE, ATOMRT_NATIVE},
    {2, 63, ATOMRT_TABLE, ATOMRT_TABLE},       {3, 1, ATOMRT_WIDENED, ATOMRT_WIDENED},
    {3, 7, ATOMRT_WIDENED, ATOMRT_TABLE},      {3, 15, ATOMRT_TABLE, ATOMRT_TABLE},
    {4, 1, ATOMRT_NATIVE, ATOMRT_WIDENED},     {8, 12, ATOMRT_NATIVE, ATOMRT_TABLE},
    {8, 57, ATOMRT_TABLE, ATOMRT_TABLE},       {12, 4, ATOMRT_WIDENED, ATOMRT_TABLE},
    {12, 8, ATOMRT_TABLE, ATOMRT_TABLE},       {16, 8, ATOMRT_TABLE, ATOMRT_TABLE},
    {16, 16, ATOMRT_NATIVE, ATOMRT_NATIVE},    {32, 0, ATOMRT_TABLE, ATOMRT_TABLE},
    {SIZE_MAX, 1, ATOMRT_TABLE, ATOMRT_TABLE},
};

START_TEST(mechanism_follows_size_address_and_widths)
{
    if (choices[_i].size > 8 && sizeof(wide_int) == 8)
        return;
    ck_assert_int_eq(choose_mechanism(choices[_i].size, choices[_i].offset, like_x86),
                     choices[_i].on_x86);
    ck_assert_int_eq(choose_mechanism(choices[_i].size, choices[_i].offset, like_armv8),
                     choices[_i].on_armv8);
}
END_TEST

START_TEST(shortcuts_agree_with_the_one_choice)
{
    detect_cpu_once();
    for (size_t size = 0; size <= sizeof(wide_int); size++)
        for (uintptr_t address = CACHE_LINE; address < 2 * (uintptr_t)CACHE_LINE; address++) {
            enum shortcut shortcut = shortcut_for(size, (void *)address);
            enum atomrt_mechanism mechanism = choose_mechanism(size, address, port_widths());
            bool is_pair = block_around(size, address, port_widths()) == PAIR_BLOCK;
            if (mechanism == ATOMRT_WIDENED && (size & (size - 1)))
                ck_assert_int_eq(shortcut, is_pair ? TO_PAIR : TO_WORD);
            else if (shortcut != NO_SHORTCUT)
                ck_assert(shortcut == TO_TABLE && mechanism == ATOMRT_TABLE);
        }
}
END_TEST

START_TEST(consume_is_acquire_and_nonsense_is_seq_cst)
{
    ck_assert_int_eq(load_order(__ATOMIC_CONSUME), ORDER_ACQUIRE);
    ck_assert_int_eq(update_order(__ATOMIC_CONSUME), ORDER_ACQUIRE);
    ck_assert_int_eq(load_order(__ATOMIC_RELEASE), ORDER_SEQ_CST);
    ck_assert_int_eq(store_order(__ATOMIC_ACQUIRE), ORDER_SEQ_CST);
    static const int nonsense[] = {6, -1, 0x8000, 0x8002, 0x10002, 0x20003, 1 << 20};
    for (size_t i = 0; i < COUNT_OF(nonsense); i++) {
        ck_assert_int_eq(load_order(nonsense[i]), ORDER_SEQ_CST);
        ck_assert_int_eq(store_order(nonsense[i]), ORDER_SEQ_CST);
        ck_assert_int_eq(update_order(nonsense[i]), ORDER_SEQ_CST);
    }
}
END_TEST

START_TEST(a_stronger_failure_order_counts)
{
    ck_assert_int_eq(compare_exchange_order(__ATOMIC_RELAXED, __ATOMIC_RELAXED), ORDER_RELAXED);
    ck_assert_int_eq(compare_exchange_order(__ATOMIC_RELEASE, __ATOMIC_RELAXED), ORDER_RELEASE);
    ck_assert_int_eq(compare_exchange_order(__ATOMIC_RELAXED, __ATOMIC_ACQUIRE), ORDER_ACQUIRE);
    ck_assert_int_eq(compare_exchange_order(__ATOMIC_RELEASE, __ATOMIC_CONSUME), ORDER_ACQ_REL);
    ck_assert_int_eq(compare_exchange_order(__ATOMIC_RELAXED, __ATOMIC_SEQ_CST), ORDER_SEQ_CST);
}
END_TEST

START_TEST(extrema_respect_the_sign_of_their_width)
{
    ck_assert(apply(OP_MAX, 1, 0x80, 0x7f) == 0x7f);
    ck_assert(apply(OP_MAX, 2, 0x80, 0x7f) == 0x80);
    ck_assert(apply(OP_MIN, 4, 0xffffffff, 1) == 0xffffffff);
    ck_assert(apply(OP_UMIN, 4, 0xffffffff, 1) == 1);
}
END_TEST

#ifdef PAIR_INSTRUCTION
static bool gets_vectors(unsigned vendor, unsigned family, unsigned leaf1_ecx)
{
    unsigned leaf1_edx = leaf1_ecx & bit_CMPXCHG16B ? bit_CMPXCHG8B : 0;
    return features_of((struct cpu_identity){vendor, family, leaf1_ecx, leaf1_edx, false, false}) &
           CPU_VECTOR;
}

START_TEST(only_vendors_that_promise_get_vector_moves)
{
    enum { BOTH = bit_AVX | bit_CMPXCHG16B, VENDOR_HYGON = 0x656e6975 };
    ck_assert(gets_vectors(VENDOR_INTEL, 6, BOTH) && gets_vectors(VENDOR_AMD, 15, BOTH));
    ck_assert(gets_vectors(VENDOR_SHANGHAI, 7, BOTH) && gets_vectors(VENDOR_CENTAUR, 7, BOTH));
    ck_assert(!gets_vectors(VENDOR_CENTAUR, 6, BOTH) && !gets_vectors(VENDOR_HYGON, 15, BOTH));
    ck_assert(!gets_vectors(VENDOR_INTEL, 6, bit_AVX) &&
              !gets_vectors(VENDOR_INTEL, 6, bit_CMPXCHG16B));
}
END_TEST
#endif

int main(void)
{
    Suite *suite = suite_create("core");
    TCase *cases = tcase_create("core");
    tcase_add_loop_test(cases, mechanism_follows_size_address_and_widths, 0, COUNT_OF(choices));
    tcase_add_test(cases, shortcuts_agree_with_the_one_choice);
    tcase_add_test(cases, consume_is_acquire_and_nonsense_is_seq_cst);
    tcase_add_test(cases, a_stronger_failure_order_counts);
    tcase_add_test(cases, extrema_respect_the_sign_of_their_width);
#ifdef PAIR_INSTRUCTION
    tcase_add_test(cases, only_vendors_that_promise_get_vector_moves);
#endif
    suite_add_tcase(suite, cases);
    SRunner *runner = srunner_create(suite);
    srunner_run_all(runner, CK_NORMAL);
    int failed = srunner_ntests_failed(runner);
    srunner_free(runner);
    return failed ? EXIT_FAILURE : EXIT_SUCCESS;
}
