/* The long section, for an object of any size and alignment. */
#include "section/section.h"

/* Runs STEP(unit, ...) with the widest unit, up to a word, that divides `alignment`. */
#define FITS(unit, alignment) ((unit) <= SECTION_WORD && (alignment) % (unit) == 0)
#define BY_UNIT(alignment, STEP, ...) \
    (FITS(8, alignment)   ? STEP(8, __VA_ARGS__) \
     : FITS(4, alignment) ? STEP(4, __VA_ARGS__) \
     : FITS(2, alignment) ? STEP(2, __VA_ARGS__) \
                          : STEP(1, __VA_ARGS__))

INLINE void copy_by(size_t unit, size_t size, unsigned char *to, const unsigned char *from)
{
    while (size) {
        size -= unit;
        write_once(unit, to + size, read_once(unit, from + size));
    }
}

/*
 * Compilers inline aligned loads and stores of up to a word even where they call for updates, and
 * another core may be running those, so such an object must be touched in one access.
 */
static void copy_in_units(size_t size, void *to, const void *from)
{
    uintptr_t alignment = size | (uintptr_t)to | (uintptr_t)from;
    BY_UNIT(alignment, copy_by, size, to, from);
}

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

uintptr_t atomrt_section_open(size_t size, void *object, void *old, enum order order)
{
    uintptr_t state = port_enter_section(object, order);
    copy_in_units(size, old, object);
    return state;
}

void atomrt_section_close(size_t size, void *object, const void *desired, uintptr_t state)
{
    copy_in_units(size, object, desired);
    port_leave_section(state);
}

void atomrt_section_load(size_t size, void *object, void *result, int model)
{
    union cell cell;
    void *seen = needs_cell(size) ? &cell : result;
    port_leave_section(atomrt_section_open(size, object, seen, load_order(model)));
    if (seen != result)
        copy_in_units(size, result, seen);
}

void atomrt_section_store(size_t size, void *object, const void *desired, int model)
{
    union cell cell;
    desired = through_cell(size, &cell, desired);
    atomrt_section_close(size, object, desired, port_enter_section(object, store_order(model)));
}

/* `old` may be the same buffer as `desired`. */
INLINE void exchange_by(size_t unit, size_t size, unsigned char *object,
                        const unsigned char *desired, unsigned char *old)
{
    for (size_t done = 0; done < size; done += unit) {
        wide_int next = read_once(unit, desired + done);
        write_once(unit, old + done, read_once(unit, object + done));
        write_once(unit, object + done, next);
    }
}

/* Leaves the object's value in `expected`, which is written only where it differs. */
INLINE bool compare_by(size_t unit, size_t size, const unsigned char *object,
                       unsigned char *expected)
{
    bool matches = true;
    for (size_t done = 0; done < size; done += unit) {
        wide_int seen = read_once(unit, object + done);
        if (seen != read_once(unit, expected + done)) {
            matches = false;
            write_once(unit, expected + done, seen);
        }
    }
    return matches;
}

void atomrt_section_exchange(size_t size, void *object, const void *desired, void *old, int model)
{
    enum order order = update_order(model);
    if (needs_cell(size)) {
        union cell next;
        union cell seen;
        copy_in_units(size, &next, desired);
        atomrt_section_close(size, object, &next, atomrt_section_open(size, object, &seen, order));
        copy_in_units(size, old, &seen);
        return;
    }
    uintptr_t alignment = size | (uintptr_t)object | (uintptr_t)desired | (uintptr_t)old;
    uintptr_t state = port_enter_section(object, order);
    BY_UNIT(alignment, exchange_by, size, object, desired, old);
    port_leave_section(state);
}

int atomrt_section_compare_exchange(size_t size, void *object, void *expected, const void *desired,
                                    int success_model, int failure_model)
{
    union cell next;
    union cell seen;
    desired = through_cell(size, &next, desired);
    uintptr_t alignment = size | (uintptr_t)object | (uintptr_t)expected;
    uintptr_t state =
        port_enter_section(object, compare_exchange_order(success_model, failure_model));
    const void *value = through_cell(size, &seen, object);
    bool matches = BY_UNIT(alignment, compare_by, size, value, expected);
    if (matches)
        copy_in_units(size, object, desired);
    port_leave_section(state);
    return matches;
}
