/*
 * A bus as a port, so that base/derive.h can fill in what it lacks. Orders are ignored, since every
 * transaction is fenced and awaited.
 *
 * Unless the driver has a plain read that is atomic, a load adds zero, or failing that swaps zero
 * for zero.
 */
#ifndef ATOMRT_BUS_FAR_PORT_H
#define ATOMRT_BUS_FAR_PORT_H

#include "base/operation.h"
#include "base/order.h"
#include "driver.h"

_Static_assert((int)ATOMRT_BUS_UMIN == (int)OP_UMIN, "the two lists of operations agree");

typedef struct {
    struct attempt *attempt;
    uint64_t address;
} port_address;

INLINE port_address port_step_back(port_address object, size_t bytes)
{
    return (port_address){object.attempt, object.address - bytes};
}

INLINE bool port_may_retry(port_address object)
{
    return may_retry(object.attempt);
}

INLINE bool transact_bytes(enum atomrt_bus_operation operation, size_t size, port_address object,
                           const void *operand, const void *compare, void *old)
{
    struct attempt *attempt = object.attempt;
    if (attempt->status == ATOMRT_BUS_OK)
        attempt->status = attempt->bus->transact(
            attempt->bus,
            &(struct transaction){operation, size, object.address, operand, compare, old, attempt});
    return attempt->status == ATOMRT_BUS_OK;
}

/* Returns the old value, or 0 after a failure. */
static NOINLINE wide_int transact(enum atomrt_bus_operation operation, size_t width,
                                  port_address object, wide_int operand, wide_int compare)
{
    union cell cells[3];
    write_aligned(width, &cells[0], operand);
    write_aligned(width, &cells[1], compare);
    return transact_bytes(operation, width, object, &cells[0], &cells[1], &cells[2])
               ? read_aligned(width, &cells[2])
               : 0;
}

INLINE bool port_compare_exchange(size_t width, port_address object, wide_int *expected,
                                  wide_int desired, enum order order)
{
    wide_int wanted = *expected;
    (void)order;
    *expected = transact(ATOMRT_BUS_CAS, width, object, desired, wanted);
    return *expected == wanted;
}

INLINE bool port_update(enum operation operation, size_t width, port_address object,
                        wide_int operand, enum order order, wide_int *old)
{
    enum atomrt_bus_operation primitive =
        operation == OP_SUB ? ATOMRT_BUS_ADD : (enum atomrt_bus_operation)operation;
    (void)order;
    if (!(object.attempt->bus->sizes[primitive] & width))
        return false;
    *old = transact(primitive, width, object, operation == OP_SUB ? -operand : operand, 0);
    return true;
}

INLINE wide_int port_load(size_t width, port_address object, enum order order)
{
    wide_int value = 0;
    if (object.attempt->bus->sizes[ATOMRT_BUS_LOAD] & width)
        value = transact(ATOMRT_BUS_LOAD, width, object, 0, 0);
    else if (!port_update(OP_ADD, width, object, 0, order, &value))
        port_compare_exchange(width, object, &value, 0, order);
    return value;
}

#define port_guess(width, object) port_load(width, object, ORDER_RELAXED)

/* A round trip is a longer wait already, and a second look would be no fresher than the last. */
INLINE bool port_back_off(unsigned losses)
{
    (void)losses;
    return false;
}

#endif
