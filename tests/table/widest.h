/* For the tests of the widest integer on the table. */
#ifndef TESTS_TABLE_WIDEST_H
#define TESTS_TABLE_WIDEST_H

#include "support/cases.h"

#include "table/choice.h"

/* QEMU 7.2 misaligns a signal handler's stack. */
#ifdef __x86_64__
#define HANDLER __attribute__((force_align_arg_pointer))
#else
#define HANDLER
#endif

/* What another instance of the library calls. These know nothing of integers. */
static struct table_operations generic;

static __attribute__((constructor)) void find_generic_operations(void)
{
    generic = *atomrt_own_operations();
}

/* Counting in both halves shows a torn value. */
#define STEP ((widest)1 << 4 * sizeof(widest) | 1)

static inline bool is_consistent(widest value)
{
    return value % STEP == 0;
}

static inline widest load_by(void *object, bool is_generic)
{
    widest value;
    if (!is_generic)
        return WIDEST(lib_load)(object, ACQUIRE);
    generic.load(sizeof value, object, &value, SEQ_CST);
    return value;
}

#endif
