#include "core/object.h"

#include "section/section.h"

SHARED enum atomrt_mechanism cpu_mechanism(size_t size, const volatile void *object)
{
    detect_cpu_once();
    return choose_mechanism(size, (uintptr_t)object, port_widths());
}

/* Widening a native object is never wrong, and saves a rare width its own code. */
INLINE enum atomrt_mechanism way_for(size_t size, const void *object)
{
    enum atomrt_mechanism mechanism = cpu_mechanism(size, object);
    return mechanism == ATOMRT_NATIVE && (size & PORT_RARE_WIDTHS) ? ATOMRT_WIDENED : mechanism;
}

/* Gives the compiler the width as a constant, and drops the widths the port cannot have. */
#define IF_NATIVE(width, N, ...) \
    if ((port_widths().native & ~PORT_RARE_WIDTHS & (N)) && (width) == (N)) { \
        __VA_ARGS__; \
    }

#define FIRST_TRY ((struct manner){order, false})

enum atomrt_mechanism atomrt_object_mechanism(size_t size, const volatile void *object)
{
    if (DEVICE_CLAIMS(size, object))
        return atomrt_device_mechanism(size, object);
    return cpu_mechanism(size, object);
}

static COLD void load_anyhow(size_t size, void *object, void *result, int model)
{
    enum order order = RARE_ORDER(load_order(model));
    if (DEVICE_CLAIMS(size, object)) {
        atomrt_device_load(size, object, result);
        return;
    }
    switch (way_for(size, object)) {
    case ATOMRT_NATIVE:
#define LOAD(N) IF_NATIVE(size, N, write_value(N, result, port_load(N, object, order)))
        EACH_WIDTH(LOAD)
#undef LOAD
        break;
    case ATOMRT_WIDENED: atomrt_access_part(size, object, NULL, result, NULL, FIRST_TRY); break;
    default: table_load(size, object, result, order);
    }
}

INLINE void native_store(size_t width, void *object, wide_int desired, enum order order)
{
    if (port_stores_by_exchange(width, object))
        native_update(OP_SWAP, width, object, desired, order);
    else
        port_store(width, object, desired, order);
}

static COLD void store_anyhow(size_t size, void *object, const void *desired, int model)
{
    enum order order = RARE_ORDER(store_order(model));
    if (DEVICE_CLAIMS(size, object)) {
        atomrt_device_store(size, object, desired);
        return;
    }
    switch (way_for(size, object)) {
    case ATOMRT_NATIVE:
#define STORE(N) IF_NATIVE(size, N, native_store(N, object, read_value(N, desired), order))
        EACH_WIDTH(STORE)
#undef STORE
        break;
    case ATOMRT_WIDENED: atomrt_access_part(size, object, desired, NULL, NULL, FIRST_TRY); break;
    default: table_store(size, object, desired, order);
    }
}

static COLD void exchange_anyhow(size_t size, void *object, const void *desired, void *old,
                                 int model)
{
    enum order order = RARE_ORDER(update_order(model));
    if (DEVICE_CLAIMS(size, object)) {
        atomrt_device_exchange(size, object, desired, old);
        return;
    }
    switch (way_for(size, object)) {
    case ATOMRT_NATIVE:
#define EXCHANGE(N) \
    IF_NATIVE( \
        size, N, \
        write_value(N, old, native_update(OP_SWAP, N, object, read_value(N, desired), order)))
        EACH_WIDTH(EXCHANGE)
#undef EXCHANGE
        break;
    case ATOMRT_WIDENED: atomrt_access_part(size, object, desired, old, NULL, FIRST_TRY); break;
    default: table_exchange(size, object, desired, old, order);
    }
}

static COLD int compare_exchange_anyhow(size_t size, void *object, void *expected,
                                        const void *desired, int success_model, int failure_model)
{
    enum order order = RARE_ORDER(compare_exchange_order(success_model, failure_model));
    if (DEVICE_CLAIMS(size, object))
        return atomrt_device_compare_exchange(size, object, expected, desired);
    bool written = true;
    switch (way_for(size, object)) {
    case ATOMRT_NATIVE:
#define COMPARE(N) \
    IF_NATIVE(size, N, \
              written = \
                  compare_exchange_buffer(N, object, expected, read_value(N, desired), order))
        EACH_WIDTH(COMPARE)
#undef COMPARE
        if (detector_is_attached() && !written)
            atomrt_mark_defined(expected, size);
        return written;
    case ATOMRT_WIDENED:
        return atomrt_access_part(size, object, desired, expected, expected, FIRST_TRY);
    default:
        return table_compare_exchange(size, object, expected, desired, order, reading_part(order));
    }
}

/* Clang makes generic calls for the widest integer. Firmware would rather have less code. */
enum { WIDEST = sizeof(wide_int) };

INLINE bool is_widest_integer(size_t size, const void *object)
{
    return SYSTEM_IS_HOSTED && size == WIDEST && is_plainly_native(WIDEST, object);
}

HOT void atomrt_object_load(size_t size, void *object, void *result, int model)
{
    if (is_widest_integer(size, object))
        write_value(WIDEST, result, port_load(WIDEST, object, load_order(model)));
    else if (is_plainly_locked(size, object))
        atomrt_locked_load(object, result, model);
    else if (detector_is_attached())
        atomrt_annotated_load(load_anyhow, DEVICE_CLAIMS(size, object), size, object, result,
                              model);
    else
        load_anyhow(size, object, result, model);
}

HOT void atomrt_object_store(size_t size, void *object, const void *desired, int model)
{
    if (is_widest_integer(size, object))
        native_store(WIDEST, object, read_value(WIDEST, desired), store_order(model));
    else if (is_plainly_locked(size, object))
        atomrt_locked_exchange(object, desired, NULL, store_order(model));
    else if (detector_is_attached())
        atomrt_annotated_store(store_anyhow, DEVICE_CLAIMS(size, object), size, object, desired,
                               model);
    else
        store_anyhow(size, object, desired, model);
}

void atomrt_object_exchange(size_t size, void *object, const void *desired, void *old, int model)
{
    if (is_widest_integer(size, object))
        write_value(WIDEST, old,
                    native_update(OP_SWAP, WIDEST, object, read_value(WIDEST, desired),
                                  UPDATE_ORDER(model)));
    else if (is_plainly_locked(size, object))
        atomrt_locked_exchange(object, desired, old, UPDATE_ORDER(model));
    else if (detector_is_attached())
        atomrt_annotated_exchange(exchange_anyhow, DEVICE_CLAIMS(size, object), size, object,
                                  desired, old, model);
    else
        exchange_anyhow(size, object, desired, old, model);
}

HOT int atomrt_object_compare_exchange(size_t size, void *object, void *expected,
                                       const void *desired, int success_model, int failure_model)
{
    if (is_widest_integer(size, object))
        return compare_exchange_buffer(WIDEST, object, expected, read_value(WIDEST, desired),
                                       compare_exchange_order(success_model, failure_model));
    if (is_plainly_locked(size, object))
        return atomrt_locked_compare_exchange(
            object, expected, desired,
            UPDATE_ORDER(locked_compare_model(success_model, failure_model)));
    if (detector_is_attached())
        return atomrt_annotated_compare_exchange(compare_exchange_anyhow,
                                                 DEVICE_CLAIMS(size, object), size, object,
                                                 expected, desired, success_model, failure_model);
    return compare_exchange_anyhow(size, object, expected, desired, success_model, failure_model);
}
