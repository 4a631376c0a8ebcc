#include "table/portable/integers.h"

enum { WIDTH = sizeof(wide_int) };

uintptr_t atomrt_locked_detour_bits = UINTPTR_MAX;

COLD void atomrt_admit_integers(uintptr_t *detour_bits)
{
    detect_cpu_once();
    /* Ask here, since a thread that sees this word may not yet see that the CPU has the width. */
    if (!(port_widths().native & WIDTH))
        word_announce(detour_bits, __alignof__(locked_integer) - 1);
}

wide_int atomrt_attend_and_answer(struct slot *slot, wide_int answer)
{
    atomrt_attend_to_waiters(slot);
    return answer;
}

wide_int atomrt_locked_load_contended(void *object)
{
    wide_int value;
    atomrt_portable_load(WIDTH, object, &value);
    return value;
}

void atomrt_locked_load(void *object, void *result, int model)
{
    write_value(WIDTH, result, locked_load(object, model));
}

static NOINLINE wide_int lock_and_read(const void *object, enum order order)
{
    struct slot *slot = slot_of(object);
    if (!claim_for_write(slot, order))
        atomrt_take_slot(slot);
    return *(const locked_integer *)object;
}

static NOINLINE void write_and_unlock(void *object, enum order order, wide_int desired)
{
    update_claimed(slot_of(object), OP_SWAP, object, desired, order, OLD_VALUE);
}

void atomrt_locked_exchange(void *object, const void *desired, void *old, enum order order)
{
    wide_int value = read_value(WIDTH, desired);
    wide_int seen = lock_and_read(object, order);
    /* First, so that whoever sees the new value sees this too. */
    if (old)
        write_value(WIDTH, old, seen);
    write_and_unlock(object, order, value);
}

int atomrt_locked_compare_exchange(void *object, void *expected, const void *desired,
                                   enum order order)
{
    wide_int seen = lock_and_read(object, order);
    if (seen != read_value(WIDTH, expected)) {
        write_value(WIDTH, expected, seen);
        return release_and_return(slot_of(object), order, false);
    }
    write_and_unlock(object, order, read_value(WIDTH, desired));
    return true;
}

wide_int atomrt_locked_update(arithmetic *compute, enum operation operation, void *object,
                              wide_int operand, enum order order)
{
    wide_int old = lock_and_read(object, order);
    write_and_unlock(object, order, compute(operation, WIDTH, old, operand));
    return old;
}
