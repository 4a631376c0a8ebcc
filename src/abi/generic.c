/* The __atomic_* functions that take a size. */
#include "abi/aarch64.h"
#include "abi/export.h"
#include "core/object.h"

WITHOUT_CANARY HOT ABI(void, __atomic_load, size_t size, void *object, void *result, int model)
{
    if (LIKELY(is_always_table(size, object))) {
        table_load(size, object, result, model);
        return;
    }
    if (is_for_pair_routines(size, object)) {
        load_by_routine(size, object, result, model);
        return;
    }
    switch (shortcut_for(size, object)) {
    case TO_PAIR: port_load_pair_part(size, object, result, load_order(model)); break;
    case TO_WORD: atomrt_load_in_word(size, object, result, model); break;
    case TO_TABLE: table_load(size, object, result, model); break;
    default: atomrt_object_load(size, object, result, model);
    }
}

HOT ABI(void, __atomic_store, size_t size, void *object, void *desired, int model)
{
    if (LIKELY(is_always_table(size, object))) {
        table_store(size, object, desired, model);
        return;
    }
    if (is_for_pair_routines(size, object)) {
        store_by_routine(size, object, desired, model);
        return;
    }
    switch (shortcut_for(size, object)) {
    case TO_PAIR: atomrt_store_in_pair(size, object, desired, model); break;
    case TO_WORD: atomrt_store_in_word(size, object, desired, model); break;
    case TO_TABLE: table_store(size, object, desired, model); break;
    default: atomrt_object_store(size, object, desired, model);
    }
}

HOT ABI(void, __atomic_exchange, size_t size, void *object, void *desired, void *old, int model)
{
    if (LIKELY(is_always_table(size, object))) {
        table_exchange(size, object, desired, old, model);
        return;
    }
    if (is_for_pair_routines(size, object)) {
        exchange_by_routine(size, object, desired, old, model);
        return;
    }
    switch (shortcut_for(size, object)) {
    case TO_PAIR: atomrt_exchange_in_pair(size, object, desired, old, model); break;
    case TO_WORD: atomrt_exchange_in_word(size, object, desired, old, model); break;
    case TO_TABLE: table_exchange(size, object, desired, old, model); break;
    default: atomrt_object_exchange(size, object, desired, old, model);
    }
}

HOT ABI(int, __atomic_compare_exchange, size_t size, void *object, void *expected, void *desired,
        int success_model, int failure_model)
{
    if (LIKELY(is_always_table(size, object)))
        return table_compare_exchange(size, object, expected, desired, success_model,
                                      failure_model);
    if (is_for_pair_routines(size, object))
        return compare_exchange_by_routine(size, object, expected, desired, success_model,
                                           failure_model);
    switch (shortcut_for(size, object)) {
    case TO_PAIR:
        return atomrt_compare_exchange_in_pair(size, object, expected, desired, success_model,
                                               failure_model);
    case TO_WORD:
        return atomrt_compare_exchange_in_word(size, object, expected, desired, success_model,
                                               failure_model);
    case TO_TABLE:
        return table_compare_exchange(size, object, expected, desired, success_model,
                                      failure_model);
    default:
        return atomrt_object_compare_exchange(size, object, expected, desired, success_model,
                                              failure_model);
    }
}

static NOINLINE int is_lock_free(size_t size, const void *object)
{
    if (says_lock_free() && !DEVICE_CLAIMS(size, object))
        return true;
    /* Null stands for the type's usual alignment, which at these sizes is less than a block. */
    if (!object && size > 8 && size < 16)
        return false;
    enum atomrt_mechanism mechanism = atomrt_object_mechanism(size, object);
    return mechanism == ATOMRT_NATIVE || mechanism == ATOMRT_WIDENED;
}

/* OpenSSL asks before each of its atomic operations, so an aligned integer is answered at once. */
ABI(int, __atomic_is_lock_free, size_t size, void *object)
{
    bool is_aligned_integer = ((size | (uintptr_t)object) & (size - 1)) == 0;
    if (LIKELY(is_aligned_integer) && !DEVICE_CLAIMS(size, object)) {
        if (port_widths().native & size)
            return true;
        if (!PORT_DETECTS && size != 0)
            return says_lock_free();
    }
    return is_lock_free(size, object);
}
