/*
 * Operations on an object of any size and alignment, with values in byte buffers and orders as the
 * ABI gives them.
 */
#ifndef ATOMRT_CORE_OBJECT_H
#define ATOMRT_CORE_OBJECT_H

#include "arch/cpu.h"
#include "core/device.h"
#include "core/locked.h"
#include "core/widened.h"
#include "detectors/detectors.h"

HIDDEN enum atomrt_mechanism atomrt_object_mechanism(size_t size, const volatile void *object);
HIDDEN void atomrt_object_load(size_t size, void *object, void *result, int model);
HIDDEN void atomrt_object_store(size_t size, void *object, const void *desired, int model);
HIDDEN void atomrt_object_exchange(size_t size, void *object, const void *desired, void *old,
                                   int model);
HIDDEN int atomrt_object_compare_exchange(size_t size, void *object, void *expected,
                                          const void *desired, int success_model,
                                          int failure_model);

/*
 * Shortcuts past the functions above. Each gives only answers of choose_mechanism that detection
 * cannot change, and leaves the rest to them.
 */
INLINE bool is_always_table(size_t size, const void *object)
{
    (void)object;
    bool has_no_atomics = !SYSTEM_IS_HOSTED && !port_widths().native;
    return LIKELY(has_no_atomics || is_beyond_hardware(size)) && !DEVICE_CLAIMS(size, object);
}

/* Three floats are the commonest such size. Firmware would rather have less code. */
INLINE bool is_long_struct(size_t size)
{
    return SYSTEM_IS_HOSTED && size > WORD_BLOCK && size < PAIR_BLOCK;
}

/* No CPU has such a width, so detection can only add larger blocks to choose from. */
INLINE bool is_short_struct(size_t size)
{
    return SYSTEM_IS_HOSTED && !PORT_RARE_WIDTHS && size < WORD_BLOCK && (size & (size - 1)) != 0;
}

INLINE bool plainly_fits(size_t block, size_t size, const void *object)
{
    if (DEVICE_CLAIMS(size, object))
        return false;
    return fits_in_block(size, (uintptr_t)object, block) && LIKELY(port_widths().blocks & block) &&
           !detector_is_attached();
}

enum shortcut { TO_TABLE, TO_PAIR, TO_WORD, NO_SHORTCUT };

/* For the generic calls, commonest case first. */
INLINE enum shortcut shortcut_for(size_t size, const void *object)
{
    if (LIKELY(is_long_struct(size)) && plainly_fits(PAIR_BLOCK, size, object))
        return TO_PAIR;
    bool is_struct = is_short_struct(size);
    if (is_struct && plainly_fits(port_widths().blocks & WORD_BLOCK ? WORD_BLOCK : 4, size, object))
        return TO_WORD;
    if (is_struct && plainly_fits(PAIR_BLOCK, size, object))
        return TO_PAIR;
    if (SYSTEM_IS_HOSTED && (is_struct || size > WORD_BLOCK) &&
        !fits_in_block(size, (uintptr_t)object, PAIR_BLOCK) && !DEVICE_CLAIMS(size, object))
        return TO_TABLE;
    return NO_SHORTCUT;
}

/* A macro, so that even unoptimised code for a system names nothing of the section. */
#define is_plainly_sectioned(width, object) \
    (!SYSTEM_IS_HOSTED && \
     choose_mechanism(width, (uintptr_t)(object), port_widths()) == ATOMRT_TABLE && \
     !DEVICE_CLAIMS(width, object))

/* Whether the table's routines for integers serve the object. */
INLINE bool is_plainly_locked(size_t size, const void *object)
{
    (void)size, (void)object;
    return is_locked_integer(size, object) && !DEVICE_CLAIMS(size, object);
}

/* Writes `expected` only if it differs. */
INLINE bool compare_exchange_buffer(size_t width, void *object, void *expected, wide_int desired,
                                    enum order order)
{
    wide_int seen = read_value(width, expected);
    if (LIKELY(port_compare_exchange(width, object, &seen, desired, order)))
        return true;
    write_value(width, expected, seen);
    return false;
}

INLINE bool is_plainly_native(size_t width, const void *object)
{
    return is_aligned_without_detector(width, object) &&
           LIKELY(choose_mechanism(width, 0, port_widths()) == ATOMRT_NATIVE) &&
           (!PORT_DETECTS || !(PORT_TUNED_WIDTHS & width) || LIKELY(cpu_has(CPU_DETECTED))) &&
           !DEVICE_CLAIMS(width, object);
}

#endif
