/* ABI calls on an object in a window. They cannot return a failure, so it goes to the handler. */
#include "core/device.h"

#include "core/object.h"
#include "windows.h"

#if SYSTEM_IS_HOSTED
#include <stdlib.h>
#define stop_program abort
#else
#define stop_program __builtin_trap
#endif

static atomrt_bus_handler *current_handler;

EXPORT atomrt_bus_handler *atomrt_bus_set_handler(atomrt_bus_handler *handler)
{
    /* Release, with the acquire below: a handler sees what was set up for it. */
    atomrt_bus_handler *previous;
    atomrt_object_exchange(sizeof handler, (void *)&current_handler, (void *)&handler,
                           (void *)&previous, __ATOMIC_ACQ_REL);
    return previous;
}

/* Exported, so that a debugger finds it in a stripped library. */
EXPORT __attribute__((used)) char atomrt_bus_stop_reason[ATOMRT_BUS_DESCRIPTION_SIZE];

static void note_and_stop(const struct atomrt_bus_failure *failure)
{
    atomrt_bus_describe(failure, atomrt_bus_stop_reason);
    stop_program();
}

static bool perform(enum atomrt_bus_operation operation, size_t size, void *object,
                    const void *operand, void *old)
{
    struct target target = {NULL, 0, false};
    enum atomrt_bus_status status;
    bool matched = false;
    if (!atomrt_bus_find_window(size, object, &target) || !target.is_inside)
        status = ATOMRT_BUS_REFUSED;
    else if (operation == ATOMRT_BUS_LOAD)
        status = atomrt_bus_load(target.bus, target.address, size, old);
    else if (operation == ATOMRT_BUS_STORE)
        status = atomrt_bus_store(target.bus, target.address, size, operand);
    else if (operation == ATOMRT_BUS_CAS)
        status =
            atomrt_bus_compare_exchange(target.bus, target.address, size, old, operand, &matched);
    else
        status = atomrt_bus_fetch(target.bus, operation, target.address, size, operand, old);
    if (status == ATOMRT_BUS_OK)
        return matched;

    atomrt_bus_handler *handler;
    atomrt_object_load(sizeof handler, (void *)&current_handler, (void *)&handler,
                       __ATOMIC_ACQUIRE);
    if (!handler)
        handler = note_and_stop;
    handler(&(struct atomrt_bus_failure){status, operation, object, size, target.bus});
    if (old && operation != ATOMRT_BUS_CAS)
        clear_bytes(old, size);
    return false;
}

bool atomrt_device_claims(size_t size, const volatile void *object)
{
    struct target target;
    return atomrt_bus_find_window(size, object, &target);
}

enum atomrt_mechanism atomrt_device_mechanism(size_t size, const volatile void *object)
{
    struct target target;
    if (!atomrt_bus_find_window(size, object, &target) || !target.is_inside)
        return ATOMRT_REFUSED;
    return atomrt_bus_mechanism_for(target.bus, target.address, size);
}

void atomrt_device_load(size_t size, void *object, void *result)
{
    perform(ATOMRT_BUS_LOAD, size, object, NULL, result);
}

void atomrt_device_store(size_t size, void *object, const void *desired)
{
    perform(ATOMRT_BUS_STORE, size, object, desired, NULL);
}

void atomrt_device_exchange(size_t size, void *object, const void *desired, void *old)
{
    perform(ATOMRT_BUS_SWAP, size, object, desired, old);
}

bool atomrt_device_compare_exchange(size_t size, void *object, void *expected, const void *desired)
{
    return perform(ATOMRT_BUS_CAS, size, object, desired, expected);
}

wide_int atomrt_device_update(enum operation operation, size_t width, void *object,
                              wide_int operand)
{
    union cell cell;
    write_aligned(width, &cell, operand);
    perform((enum atomrt_bus_operation)operation, width, object, &cell, &cell);
    return read_aligned(width, &cell);
}
