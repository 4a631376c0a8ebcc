#include "core/object.h"

#include "core/derive.h"
#include "lock/detectors.h"

INLINE enum atomrt_mechanism cpu_mechanism(size_t size, const volatile void *object)
{
    detect_cpu_once();
    return choose_mechanism(size, (uintptr_t)object, port_widths());
}

/* Gives the compiler the width as a constant, and drops the widths the port cannot have. */
#define IF_WIDTH_IN(set, width, N, ...) \
    if ((port_widths().set & (N)) && (width) == (N)) { \
        __VA_ARGS__; \
    }

INLINE struct part part_of(size_t width, size_t size, const void *object)
{
    /* Lets the compiler drop the copies that only a larger object would need. */
    if (size >= width)
        __builtin_unreachable();
    return (struct part){.width = width, .offset = (uintptr_t)object & (width - 1), .size = size};
}

static void load_part(size_t size, void *object, void *result, enum order order)
{
    size_t width = block_around(size, (uintptr_t)object, port_widths());
    bool watched = detector_begin(size, object, false);
#define LOAD(N) \
    IF_WIDTH_IN(blocks, width, N, widened_load(part_of(N, size, object), object, result, order))
    EACH_WIDTH(LOAD)
#undef LOAD
    (void)detector_end(watched, object, true, true);
}

static bool write_part(size_t size, void *object, const void *expected, const void *desired,
                       void *old, enum order order)
{
    size_t width = block_around(size, (uintptr_t)object, port_widths());
    bool watched = detector_begin(size, object, true);
    bool written = false;
#define WRITE(N) \
    IF_WIDTH_IN( \
        blocks, width, N, \
        written = widened_write(part_of(N, size, object), object, expected, desired, old, order))
    EACH_WIDTH(WRITE)
#undef WRITE
    return detector_end(watched, object, old != NULL, written);
}

enum atomrt_mechanism atomrt_object_mechanism(size_t size, const volatile void *object)
{
    if (DEVICE_CLAIMS(size, object))
        return atomrt_device_mechanism(size, object);
    return cpu_mechanism(size, object);
}

void atomrt_object_load(size_t size, void *object, void *result, enum order order)
{
    if (DEVICE_CLAIMS(size, object)) {
        atomrt_device_load(size, object, result);
        return;
    }
    switch (cpu_mechanism(size, object)) {
    case ATOMRT_NATIVE:
#define LOAD(N) IF_WIDTH_IN(native, size, N, write_value(N, result, port_load(N, object, order)))
        EACH_WIDTH(LOAD)
#undef LOAD
        break;
    case ATOMRT_WIDENED: load_part(size, object, result, order); break;
    default: table_load(size, object, result, order);
    }
}

void atomrt_object_store(size_t size, void *object, const void *desired, enum order order)
{
    if (DEVICE_CLAIMS(size, object)) {
        atomrt_device_store(size, object, desired);
        return;
    }
    switch (cpu_mechanism(size, object)) {
    case ATOMRT_NATIVE:
#define STORE(N) IF_WIDTH_IN(native, size, N, port_store(N, object, read_value(N, desired), order))
        EACH_WIDTH(STORE)
#undef STORE
        break;
    case ATOMRT_WIDENED: write_part(size, object, NULL, desired, NULL, order); break;
    default: table_store(size, object, desired, order);
    }
}

void atomrt_object_exchange(size_t size, void *object, const void *desired, void *old,
                            enum order order)
{
    if (DEVICE_CLAIMS(size, object)) {
        atomrt_device_exchange(size, object, desired, old);
        return;
    }
    switch (cpu_mechanism(size, object)) {
    case ATOMRT_NATIVE:
#define EXCHANGE(N) \
    IF_WIDTH_IN( \
        native, size, N, \
        write_value(N, old, native_update(OP_SWAP, N, object, read_value(N, desired), order)))
        EACH_WIDTH(EXCHANGE)
#undef EXCHANGE
        break;
    case ATOMRT_WIDENED: write_part(size, object, NULL, desired, old, order); break;
    default: table_exchange(size, object, desired, old, order);
    }
}

INLINE bool compare_exchange_buffers(size_t width, void *object, void *expected,
                                     const void *desired, enum order order)
{
    /* Structs come this way, and Memcheck objects to comparing their padding. */
    bool watched = detector_begin(width, object, true);
    wide_int seen = read_value(width, expected);
    bool written = port_compare_exchange(width, object, &seen, read_value(width, desired), order);
    if (!written) {
        write_value(width, expected, seen);
        detector_trust(watched, expected, width);
    }
    return detector_end(watched, object, true, written);
}

bool atomrt_object_compare_exchange(size_t size, void *object, void *expected, const void *desired,
                                    enum order order)
{
    if (DEVICE_CLAIMS(size, object))
        return atomrt_device_compare_exchange(size, object, expected, desired);
    bool written = true;
    switch (cpu_mechanism(size, object)) {
    case ATOMRT_NATIVE:
#define COMPARE(N) \
    IF_WIDTH_IN(native, size, N, \
                written = compare_exchange_buffers(N, object, expected, desired, order))
        EACH_WIDTH(COMPARE)
#undef COMPARE
        return written;
    case ATOMRT_WIDENED: return write_part(size, object, expected, desired, expected, order);
    default:
        return table_compare_exchange(size, object, expected, desired, order, reading_part(order));
    }
}
