/* Whether aarch64.S defines the common 16-byte calls, which sized.c then leaves out. */
#ifndef ATOMRT_ABI_AARCH64_H
#define ATOMRT_ABI_AARCH64_H

#include "arch/choice.h"

#if defined(ARCH_AARCH64) && defined(__AARCH64EL__) && !defined(ATOMRT_WITH_BUS) && \
    !defined(ATOMRT_IN_ONE_UNIT) && !defined(ATOMRT_BEHIND_WRAPPERS)
#define HAS_PAIR_ROUTINES
#endif

#ifndef HAS_PAIR_ROUTINES
#define is_for_pair_routines(size, object) false
/* These are named only behind that test. */
#define load_by_routine(...) (void)0
#define store_by_routine(...) (void)0
#define exchange_by_routine(...) (void)0
#define compare_exchange_by_routine(...) 0
#elif !defined(__ASSEMBLER__)
#include "core/integer.h"

/* Second names of the sized calls, which stay ours if a program replaces the first. */
HIDDEN uint16 atomrt_pair_load(void *object, int model);
HIDDEN void atomrt_pair_store(void *object, uint16 desired, int model);
HIDDEN uint16 atomrt_pair_exchange(void *object, uint16 desired, int model);
HIDDEN int atomrt_pair_compare_exchange(void *object, void *expected, uint16 desired,
                                        int success_model, int failure_model);

/* For the generic calls, which Clang makes unless it knows that the object is aligned. */
INLINE bool is_for_pair_routines(size_t size, const void *object)
{
    return size == 16 && ((uintptr_t)object & atomrt_pair_guard) == 0;
}

/* Two of these need a frame, which out of line costs the other sizes nothing. */
static NOINLINE __attribute__((unused)) void load_by_routine(size_t size, void *object,
                                                             void *result, int model)
{
    (void)size;
    write_value(16, result, atomrt_pair_load(object, model));
}

static NOINLINE __attribute__((unused)) void
exchange_by_routine(size_t size, void *object, const void *desired, void *old, int model)
{
    (void)size;
    write_value(16, old, atomrt_pair_exchange(object, read_value(16, desired), model));
}

#define store_by_routine(size, object, desired, model) \
    atomrt_pair_store(object, read_value(16, desired), model)
#define compare_exchange_by_routine(size, object, expected, desired, ...) \
    atomrt_pair_compare_exchange(object, expected, read_value(16, desired), __VA_ARGS__)

_Static_assert(GUARD_LSE == 52 && GUARD_PAIR_MOVES == 53 && GUARD_LSE128 == 54 && NEW_VALUE == 1 &&
                   OPERATION_SHIFT == 1 && MODEL_SHIFT == 5 && OP_SWAP == 0 && OP_NAND == 6,
               "aarch64.S repeats these");
#endif

#endif
