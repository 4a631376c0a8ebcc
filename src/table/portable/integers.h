/*
 * The widest integer, on a CPU that has no instructions for it. These follow the portable protocol,
 * so they mix with the generic calls. But the values stay in registers, an update holds the slot
 * once instead of loading and then comparing, and only seq_cst pays for full fences.
 */
#ifndef ATOMRT_TABLE_PORTABLE_INTEGERS_H
#define ATOMRT_TABLE_PORTABLE_INTEGERS_H

#include "table/portable/portable.h"

typedef wide_int __attribute__((may_alias)) locked_integer;

/*
 * An address with any of these bits must take the generic way. They are all ones until
 * atomrt_admit_integers, and then those of a misaligned address, so one test covers every reason.
 * It guards no data, so plain reads suffice.
 */
extern HIDDEN uintptr_t atomrt_locked_detour_bits;

/* For an instance that leads the process, with no tool attached. Takes its table's word. */
HIDDEN void atomrt_admit_integers(uintptr_t *detour_bits);

INLINE bool is_admitted_integer(size_t size, const void *object, const uintptr_t *detour_bits)
{
    return size == sizeof(wide_int) && !(port_widths().native & size) &&
           LIKELY(((uintptr_t)object & *detour_bits) == 0);
}

INLINE bool is_locked_integer(size_t size, const void *object)
{
    return is_admitted_integer(size, object, &atomrt_locked_detour_bits);
}

/* The order of a store. store_order would do, but takes twice the instructions here. */
INLINE int locked_store_model(int model)
{
    return model == __ATOMIC_RELAXED || model == __ATOMIC_RELEASE ? model : __ATOMIC_SEQ_CST;
}

/* One order for both outcomes. A claim acquires, so only a stronger failure order matters. */
INLINE int locked_compare_model(int success_model, int failure_model)
{
    return (unsigned)failure_model > __ATOMIC_ACQUIRE ? __ATOMIC_SEQ_CST : success_model;
}

/* For a load that met a writer. */
HIDDEN wide_int atomrt_locked_load_contended(void *object);

INLINE wide_int locked_load(void *object, int model)
{
    const struct slot *slot = slot_of(object);
    struct stamp stamp = read_stamp(slot, model);
    if (LIKELY(is_quiet(slot))) {
        wide_int value = *(const locked_integer *)object;
        if (LIKELY(stamp_holds(slot, stamp)))
            return value;
    }
    return atomrt_locked_load_contended(object);
}

INLINE void replace_integer(struct slot *slot, void *object, wide_int old, wide_int desired)
{
    locked_integer *staged = (void *)stage_of(slot);
    *staged = old;
    uintptr_t odd = begin_write(slot, object, sizeof old);
    if (port_is_loaded_inline(sizeof old, object))
        port_store(sizeof old, object, desired, ORDER_RELAXED);
    else
        *(locked_integer *)object = desired;
    end_write(slot, odd);
    __builtin_memset(staged, 0, sizeof old);
}

/* Returns its argument, so that the caller needs no frame to keep it in. */
HIDDEN wide_int atomrt_attend_and_answer(struct slot *slot, wide_int answer);

/* For these two the caller has claimed the object's slot, with the same order. They free it. */
INLINE wide_int update_claimed(struct slot *slot, enum operation operation, void *object,
                               wide_int operand, enum order order, enum answer answer)
{
    wide_int old = *(const locked_integer *)object;
    wide_int desired = apply(operation, sizeof old, old, operand);
    replace_integer(slot, object, old, desired);
    wide_int result = answer == NEW_VALUE ? desired : old;
    return UNLIKELY(give_up_slot(slot, order)) ? atomrt_attend_and_answer(slot, result) : result;
}

INLINE int compare_exchange_claimed(struct slot *slot, void *object, locked_integer *expected,
                                    wide_int desired, enum order order)
{
    wide_int old = *(const locked_integer *)object;
    if (UNLIKELY(old != *expected)) {
        *expected = old;
        return release_and_return(slot, order, false);
    }
    replace_integer(slot, object, old, desired);
    return release_and_return(slot, order, true);
}

/*
 * The same for generic calls and contended ones. These wait for the slot if they must, and their
 * buffers have any alignment. An exchange without `old` is a store.
 */
HIDDEN void atomrt_locked_load(void *object, void *result, int model);
HIDDEN void atomrt_locked_exchange(void *object, const void *desired, void *old, enum order order);
HIDDEN int atomrt_locked_compare_exchange(void *object, void *expected, const void *desired,
                                          enum order order);

/* Returns the old value. `compute` is the caller's out-of-line `apply`, passed in to save code. */
typedef wide_int arithmetic(enum operation operation, size_t width, wide_int old, wide_int operand);
HIDDEN wide_int atomrt_locked_update(arithmetic *compute, enum operation operation, void *object,
                                     wide_int operand, enum order order);

#endif
