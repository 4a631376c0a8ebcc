#include "core/widened.h"

int atomrt_access_part(size_t size, void *object, const void *desired, void *old, void *expected,
                       struct manner manner)
{
    size_t width = block_around(size, (uintptr_t)object, port_widths());
#define ACCESS(N) \
    IF_WIDTH_IN(blocks, width, N, struct part part = part_of(N, size, object); \
                if (desired) return widened_write(part, object, expected, desired, old, \
                                                  manner.order, manner.has_just_lost); \
                widened_load(part, object, old, manner.order); return false)
    EACH_WIDTH(ACCESS)
#undef ACCESS
    __builtin_unreachable();
}

INLINE int write_in_pair(size_t size, void *object, void *expected, const void *desired, void *old,
                         enum order order)
{
    if (sizeof(wide_int) < PAIR_BLOCK || size < 3)
        __builtin_unreachable();
    return write_in_block(PAIR_BLOCK, size, object, expected, desired, old, order);
}

HOT void atomrt_store_in_pair(size_t size, void *object, const void *desired, int model)
{
    write_in_pair(size, object, NULL, desired, NULL, store_order(model));
}

HOT WITHOUT_CANARY void atomrt_exchange_in_pair(size_t size, void *object, const void *desired,
                                                void *old, int model)
{
    write_in_pair(size, object, NULL, desired, old, update_order(model));
}

HOT int atomrt_compare_exchange_in_pair(size_t size, void *object, void *expected,
                                        const void *desired, int success_model, int failure_model)
{
    return write_in_pair(size, object, expected, desired, expected,
                         compare_exchange_order(success_model, failure_model));
}
