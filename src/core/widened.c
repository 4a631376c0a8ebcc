#include "core/widened.h"

INLINE enum outcome try_access(size_t size, void *object, const void *desired, void *old,
                               const void *expected, enum order order)
{
    size_t width = block_around(size, (uintptr_t)object, port_widths());
#define ACCESS(N) \
    IF_WIDTH_IN(blocks, width, N, \
                if (desired) return try_in_block(N, size, object, expected, desired, old, order); \
                load_in_block(N, size, object, old, order))
    EACH_WIDTH(ACCESS)
#undef ACCESS
    return OUTCOME_MISMATCH;
}

COLD int atomrt_access_part(size_t size, void *object, const void *desired, void *old,
                            void *expected, struct manner manner)
{
    for (unsigned attempts = manner.has_just_lost;; attempts++) {
        /* A comparison that is about to fail must not wait. That is only a guess, and may be torn.
         */
        if (attempts > 0 && pauses_after(attempts - 1) > 0 &&
            (!expected || same_bytes(object, expected, size)))
            port_back_off(attempts - 1);
        enum outcome outcome = try_access(size, object, desired, old, expected, manner.order);
        if (outcome != OUTCOME_LOST)
            return outcome;
    }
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

HOT WITHOUT_CANARY int atomrt_compare_exchange_in_pair(size_t size, void *object, void *expected,
                                                       const void *desired, int success_model,
                                                       int failure_model)
{
    return write_in_pair(size, object, expected, desired, expected,
                         compare_exchange_order(success_model, failure_model));
}
