/*
 * Every mechanism runs unchanged under a tool. Its accesses are hidden, and the tool is told
 * instead what the operation touches, and that a write happens before every later read of the same
 * object. That holds whatever the order, as it does with a mutex, because the tools cannot see
 * fences.
 */
#include "detectors/detectors.h"

#include "arch/word.h"
#include "detectors/access.h"

unsigned atomrt_attached_detectors;
uintptr_t atomrt_detour_bits[] = {0, 1, 3, 7, 15};

void atomrt_find_detectors(void)
{
    bool has_valgrind = atomrt_find_valgrind();
    if (!has_valgrind && !atomrt_find_sanitizers()) {
        atomrt_lower_guard();
        return;
    }
    word_announce(&atomrt_attached_detectors, true);
    for (size_t i = 0; i < COUNT_OF(atomrt_detour_bits); i++)
        word_announce(&atomrt_detour_bits[i], UINTPTR_MAX);
}

static void begin(struct access *access, bool is_on_bus)
{
    if (access->size == 0 || is_on_bus)
        access->object = NULL;
    atomrt_sanitizers_begin(access);
    atomrt_valgrind_begin(access);
}

static bool end(const struct access *access, bool was_written)
{
    /* Comparing padding leaves the outcome undefined in Memcheck's eyes. */
    atomrt_mark_defined(&was_written, sizeof was_written);
    atomrt_valgrind_end(access);
    atomrt_sanitizers_end(access, was_written);
    return was_written;
}

void atomrt_annotated_load(load_function *load, bool is_on_bus, size_t size, void *object,
                           void *result, int model)
{
    struct access access = {size, object, NULL, result, false};
    begin(&access, is_on_bus);
    load(size, object, result, model);
    end(&access, false);
}

void atomrt_annotated_store(store_function *store, bool is_on_bus, size_t size, void *object,
                            const void *desired, int model)
{
    struct access access = {size, object, desired, NULL, false};
    begin(&access, is_on_bus);
    store(size, object, desired, model);
    end(&access, true);
}

void atomrt_annotated_exchange(exchange_function *exchange, bool is_on_bus, size_t size,
                               void *object, const void *desired, void *old, int model)
{
    struct access access = {size, object, desired, old, false};
    begin(&access, is_on_bus);
    exchange(size, object, desired, old, model);
    end(&access, true);
}

int atomrt_annotated_compare_exchange(compare_exchange_function *compare_exchange, bool is_on_bus,
                                      size_t size, void *object, void *expected,
                                      const void *desired, int success_model, int failure_model)
{
    struct access access = {size, object, desired, expected, true};
    begin(&access, is_on_bus);
    return end(&access,
               compare_exchange(size, object, expected, desired, success_model, failure_model));
}

static const struct table_operations *wrapped;

static void wrap_load(size_t size, void *object, void *result, int model)
{
    atomrt_annotated_load(wrapped->load, false, size, object, result, model);
}

static void wrap_store(size_t size, void *object, const void *desired, int model)
{
    atomrt_annotated_store(wrapped->store, false, size, object, desired, model);
}

static void wrap_exchange(size_t size, void *object, const void *desired, void *old, int model)
{
    atomrt_annotated_exchange(wrapped->exchange, false, size, object, desired, old, model);
}

static int wrap_compare_exchange(size_t size, void *object, void *expected, const void *desired,
                                 int success_model, int failure_model)
{
    return atomrt_annotated_compare_exchange(wrapped->compare_exchange, false, size, object,
                                             expected, desired, success_model, failure_model);
}

const struct table_operations *atomrt_annotate_table(const struct table_operations *table)
{
    static const struct table_operations wrappers = {wrap_load, wrap_store, wrap_exchange,
                                                     wrap_compare_exchange};
    if (!detector_is_attached() || table == &wrappers)
        return table;
    word_announce(&wrapped, table);
    return &wrappers;
}
