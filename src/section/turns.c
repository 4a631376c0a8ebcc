/*
 * The section of a port with locks of its own. A GPU's lanes take one together and go in turn,
 * which is a loop around the accesses, so the port is given those as statements.
 */
#include "section/section.h"
#include "section/units.h"

NOINLINE void atomrt_section_load(size_t size, void *object, void *result, int model)
{
    PORT_IN_TURN(object, load_order(model), copy_in_units(size, result, object));
}

NOINLINE void atomrt_section_store(size_t size, void *object, const void *desired, int model)
{
    PORT_IN_TURN(object, store_order(model), copy_in_units(size, object, desired));
}

NOINLINE void atomrt_section_exchange(size_t size, void *object, const void *desired, void *old,
                                      int model)
{
    uintptr_t alignment = size | (uintptr_t)object | (uintptr_t)desired | (uintptr_t)old;
    PORT_IN_TURN(object, update_order(model),
                 BY_UNIT(alignment, exchange_by, size, object, desired, old));
}

NOINLINE int atomrt_section_compare_exchange(size_t size, void *object, void *expected,
                                             const void *desired, int success_model,
                                             int failure_model)
{
    uintptr_t alignment = size | (uintptr_t)object | (uintptr_t)expected;
    bool matches = false;
    PORT_IN_TURN(object, compare_exchange_order(success_model, failure_model), {
        matches = BY_UNIT(alignment, compare_by, size, object, expected);
        if (matches)
            copy_in_units(size, object, desired);
    });
    return matches;
}

NOINLINE wide_int atomrt_section_update(enum operation operation, size_t width, void *object,
                                        wide_int operand, enum order order)
{
    wide_int old = 0;
    PORT_IN_TURN(object, order, {
        union cell cell;
        copy_in_units(width, &cell, object);
        old = read_aligned(width, &cell);
        write_aligned(width, &cell, apply(operation, width, old, operand));
        copy_in_units(width, object, &cell);
    });
    return old;
}
