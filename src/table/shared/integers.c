#include "table/shared/integers.h"

#include "table/shared/slot.h"

uintptr_t atomrt_shared_detour_bits = UINTPTR_MAX;

static COLD wide_int load_shared_integer_contended(void *object)
{
    wide_int value;
    atomrt_shared_load_contended(sizeof value, object, &value);
    return value;
}

wide_int atomrt_shared_load_integer(void *object, int model)
{
    const struct shared_slot *slot = shared_slot_of(object);
    struct stamp stamp = read_stamp(slot, model);
    if (is_at_rest(stamp, object)) {
        wide_int value = *(const locked_integer *)object;
        if (LIKELY(stamp_holds(slot, stamp)))
            return value;
    }
    return load_shared_integer_contended(object);
}

INLINE void replace_shared_integer(struct shared_slot *slot, struct slot *journal, void *object,
                                   wide_int old, wide_int desired)
{
    begin_shared_write(slot);
    replace_integer(journal, object, old, desired);
    end_shared_write(slot);
}

wide_int atomrt_shared_update(void *object, enum operation operation, wide_int operand,
                              enum answer answer)
{
    struct shared_slot *slot = shared_slot_of(object);
    struct slot *journal = slot_of(object);
    lock_shared(slot, journal);
    wide_int old = *(const locked_integer *)object;
    wide_int desired = apply(operation, sizeof old, old, operand);
    replace_shared_integer(slot, journal, object, old, desired);
    unlock_shared(slot, journal);
    return answer == NEW_VALUE ? desired : old;
}

int atomrt_shared_compare_exchange(void *object, void *expected, wide_int desired)
{
    struct shared_slot *slot = shared_slot_of(object);
    struct slot *journal = slot_of(object);
    lock_shared(slot, journal);
    wide_int old = *(const locked_integer *)object;
    bool matches = old == read_value(sizeof old, expected);
    if (LIKELY(matches))
        replace_shared_integer(slot, journal, object, old, desired);
    else
        write_value(sizeof old, expected, old);
    unlock_shared(slot, journal);
    return matches;
}
