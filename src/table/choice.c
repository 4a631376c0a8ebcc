#include "table/choice.h"

#include "table/loads.h"
#include "table/portable/portable.h"

INLINE const struct writes *writes_for(size_t size_class)
{
    return &atomrt_portable_writes[shape_of(size_class)];
}

struct table_operations atomrt_operations_for_class(size_t size_class)
{
    const struct writes *writes = writes_for(size_class);
    return (struct table_operations){atomrt_loads[shape_of(size_class)], writes->store,
                                     writes->exchange, writes->compare_exchange};
}

static void own_load(size_t size, void *object, void *result, int model)
{
    atomrt_loads[shape_of(class_of(size))](size, object, result, model);
}

static void own_store(size_t size, void *object, const void *desired, int model)
{
    writes_for(class_of(size))->store(size, object, desired, model);
}

static void own_exchange(size_t size, void *object, const void *desired, void *old, int model)
{
    writes_for(class_of(size))->exchange(size, object, desired, old, model);
}

static int own_compare_exchange(size_t size, void *object, void *expected, const void *desired,
                                int success_model, int failure_model)
{
    return writes_for(class_of(size))
        ->compare_exchange(size, object, expected, desired, success_model, failure_model);
}

const struct table_operations atomrt_own_operations = {own_load, own_store, own_exchange,
                                                       own_compare_exchange};
