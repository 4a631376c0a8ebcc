/* The widest integer, which MinGW's library locks. Linked to the archive, to force the features. */
#include "support/cases.h"

#include "arch/cpu.h"
#include "atomrt/atomrt.h"

#include <windows.h>

static _Alignas(16) widest object;

static void the_widest_integer_is_lock_free(void)
{
    if (strcmp(atomrt_backend(), "generic") == 0)
        skip("the generic port has what the compiler inlines");
    REQUIRE(lib_is_lock_free(sizeof object, &object) && lib_is_lock_free(sizeof object, NULL));
    REQUIRE(strcmp(atomrt_table_name(), "portable") == 0 && !atomrt_prepare());
}

#ifdef PORT_HAS_PAIR_PARTS

static void store_or_load(size_t index)
{
    for (unsigned long i = repeats(1000000); i > 0; i--) {
        widest value = index ? (widest)-1 / 0xff * (i & 0xff) : lib_load_16(&object, SEQ_CST);
        REQUIRE(is_whole(&value, sizeof value));
        if (index)
            lib_store_16(&object, value, SEQ_CST);
    }
}

static LONG WINAPI pass_on_a_read_fault(EXCEPTION_POINTERS *exception)
{
    _exit(exception->ExceptionRecord->ExceptionInformation[0] != EXCEPTION_READ_FAULT);
}

static void without_avx_it_loads_from_read_only_memory(void)
{
    const widest constant = (widest)3 << 64 | 5;
    widest *page = (void *)guarded_pages(PAGE);
    widest value = 0;
    atomrt_cpu_features = CPU_DETECTED | CPU_PAIR;
    run_together(2, store_or_load);
    *page = constant;
    REQUIRE(lib_load_16(page, SEQ_CST) == constant && *page == constant);
    protect(page, PAGE, READ_ONLY);
    lib_load(sizeof value, page, &value, SEQ_CST);
    REQUIRE(value == constant && lib_load_16(page, SEQ_CST) == constant);

    protect(page, PAGE, NO_ACCESS);
    SetUnhandledExceptionFilter(pass_on_a_read_fault);
    lib_load_16(page, SEQ_CST);
    REQUIRE(!"a bad pointer went unnoticed");
}
#define OF_THIS_PORT TEST(without_avx_it_loads_from_read_only_memory)
#else
#define OF_THIS_PORT
#endif

RUN_CASES(TEST(the_widest_integer_is_lock_free), OF_THIS_PORT)
