/* The plain accesses inside a section, in the widest units that the addresses allow. */
#ifndef ATOMRT_SECTION_UNITS_H
#define ATOMRT_SECTION_UNITS_H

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

#endif
