/* The long section, for an object of any size and alignment. It is always seq_cst. */
#include "section/section.h"

#include "section/units.h"

/* The caller's buffer may be less aligned than the object, so a small value goes through a cell. */
INLINE bool needs_cell(size_t size)
{
    return SECTION_WORD > 1 && size <= SECTION_WORD;
}

INLINE const void *through_cell(size_t size, union cell *cell, const void *value)
{
    if (!needs_cell(size))
        return value;
    copy_in_units(size, cell, value);
    return cell;
}

uintptr_t atomrt_section_open(size_t size, void *object, void *old)
{
    uintptr_t state = enter_by_pair();
    copy_in_units(size, old, object);
    return state;
}

void atomrt_section_close(size_t size, void *object, const void *desired, uintptr_t state)
{
    copy_in_units(size, object, desired);
    leave_by_pair(state);
}

void atomrt_section_load(size_t size, void *object, void *result, int model)
{
    (void)model;
    union cell cell;
    void *seen = needs_cell(size) ? &cell : result;
    leave_by_pair(atomrt_section_open(size, object, seen));
    if (seen != result)
        copy_in_units(size, result, seen);
}

void atomrt_section_store(size_t size, void *object, const void *desired, int model)
{
    (void)model;
    union cell cell;
    desired = through_cell(size, &cell, desired);
    atomrt_section_close(size, object, desired, enter_by_pair());
}

void atomrt_section_exchange(size_t size, void *object, const void *desired, void *old, int model)
{
    (void)model;
    if (needs_cell(size)) {
        union cell next;
        union cell seen;
        copy_in_units(size, &next, desired);
        atomrt_section_close(size, object, &next, atomrt_section_open(size, object, &seen));
        copy_in_units(size, old, &seen);
        return;
    }
    uintptr_t alignment = size | (uintptr_t)object | (uintptr_t)desired | (uintptr_t)old;
    uintptr_t state = enter_by_pair();
    BY_UNIT(alignment, exchange_by, size, object, desired, old);
    leave_by_pair(state);
}

int atomrt_section_compare_exchange(size_t size, void *object, void *expected, const void *desired,
                                    int success_model, int failure_model)
{
    (void)success_model, (void)failure_model;
    union cell next;
    union cell seen;
    desired = through_cell(size, &next, desired);
    uintptr_t alignment = size | (uintptr_t)object | (uintptr_t)expected;
    uintptr_t state = enter_by_pair();
    const void *value = through_cell(size, &seen, object);
    bool matches = BY_UNIT(alignment, compare_by, size, value, expected);
    if (matches)
        copy_in_units(size, object, desired);
    leave_by_pair(state);
    return matches;
}
