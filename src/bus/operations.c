/*
 * The explicit functions. What a bus cannot make atomic is refused: it would not see a lock here.
 */
#include "far_port.h"

#include "base/derive.h"
#include "core/mechanism.h"

static struct widths widths_of(const struct bus *bus)
{
    unsigned sizes = bus->sizes[ATOMRT_BUS_CAS];
    return (struct widths){.native = sizes,
                           .blocks = bus->has_partial_cas ? 0 : sizes & (4 | 8 | sizeof(wide_int))};
}

EXPORT enum atomrt_mechanism atomrt_bus_mechanism_for(const struct atomrt_bus *bus,
                                                      uint64_t address, size_t size)
{
    const struct bus *self = (const struct bus *)bus;
    if (self->reaches && !self->reaches(self, address))
        return ATOMRT_REFUSED;
    /* A 32-bit CPU has no such integer, but can still move the bytes. */
    if (size == LARGEST_VALUE && address % size == 0 && (widths_of(self).native & size))
        return ATOMRT_NATIVE;
    enum atomrt_mechanism mechanism = choose_mechanism(size, (uintptr_t)address, widths_of(self));
    return mechanism == ATOMRT_TABLE ? ATOMRT_REFUSED : mechanism;
}

static bool is_arithmetic(enum atomrt_bus_operation operation)
{
    return operation > ATOMRT_BUS_SWAP && operation <= ATOMRT_BUS_UMIN;
}

EXPORT bool atomrt_bus_supports(const struct atomrt_bus *bus, enum atomrt_bus_operation operation,
                                uint64_t address, size_t size)
{
    const struct bus *self = (const struct bus *)bus;
    bool is_integer = size != 0 && (size & (size - 1)) == 0 && size <= sizeof(wide_int);
    if ((unsigned)operation > ATOMRT_BUS_CAS || (is_arithmetic(operation) && !is_integer) ||
        atomrt_bus_mechanism_for(bus, address, size) == ATOMRT_REFUSED)
        return false;
    if (!self->has_partial_cas || size == 0)
        return true;
    switch (operation) {
    case ATOMRT_BUS_CAS: return false;
    case ATOMRT_BUS_LOAD:
    case ATOMRT_BUS_SUB: return self->sizes[ATOMRT_BUS_ADD] & size;
    case ATOMRT_BUS_STORE: return self->sizes[ATOMRT_BUS_SWAP] & size;
    default: return self->sizes[operation] & size;
    }
}

/*
 * Each of the next three leaves the previous bytes in `old`. A CAS finds its expected value there.
 */
static void access_integer(enum atomrt_bus_operation operation, size_t width, port_address object,
                           const void *operand, void *old)
{
    wide_int seen = read_aligned(width, old);
    if (operation == ATOMRT_BUS_LOAD)
        seen = port_load(width, object, ORDER_SEQ_CST);
    else if (operation == ATOMRT_BUS_CAS)
        port_compare_exchange(width, object, &seen, read_aligned(width, operand), ORDER_SEQ_CST);
    else
        seen = native_update((enum operation)operation, width, object, read_aligned(width, operand),
                             ORDER_SEQ_CST);
    write_aligned(width, old, seen);
}

/* Returns false after a mismatch. */
INLINE bool write_part(struct part part, port_address object, const void *expected,
                       const void *desired, void *old)
{
    enum outcome outcome;
    do
        outcome = try_widened_write(part, object, expected, desired, old, ORDER_SEQ_CST);
    while (outcome == OUTCOME_LOST && port_may_retry(object));
    return outcome != OUTCOME_MISMATCH;
}

static void access_part(enum atomrt_bus_operation operation, size_t size, port_address object,
                        const void *operand, void *old)
{
    size_t width = block_around(size, (uintptr_t)object.address, widths_of(object.attempt->bus));
    struct part part = {width, (size_t)object.address & (width - 1), size};
    if (operation == ATOMRT_BUS_CAS || operation == ATOMRT_BUS_SWAP) {
        write_part(part, object, operation == ATOMRT_BUS_CAS ? old : NULL, operand, old);
        return;
    }
    widened_load(part, object, old, ORDER_SEQ_CST);
    if (operation == ATOMRT_BUS_LOAD)
        return;
    union cell next;
    do
        write_aligned(size, &next,
                      apply((enum operation)operation, size, read_aligned(size, old),
                            read_aligned(size, operand)));
    while (!write_part(part, object, old, &next, old) && port_may_retry(object));
}

static void access_bytes(enum atomrt_bus_operation operation, size_t size, port_address object,
                         const void *operand, void *old)
{
    unsigned char guess[LARGEST_VALUE];
    do
        copy_bytes(guess, old, size);
    while (transact_bytes(ATOMRT_BUS_CAS, size, object,
                          operation == ATOMRT_BUS_LOAD ? guess : operand, guess, old) &&
           operation == ATOMRT_BUS_SWAP && !same_bytes(guess, old, size) && port_may_retry(object));
}

/* `result` is written only on success. */
static enum atomrt_bus_status access(struct atomrt_bus *bus, enum atomrt_bus_operation operation,
                                     uint64_t address, size_t size, const void *operand,
                                     const void *expected, void *result)
{
    /* A partial CAS refuses for itself, by the values. */
    enum atomrt_mechanism mechanism = atomrt_bus_mechanism_for(bus, address, size);
    if (operation == ATOMRT_BUS_CAS ? mechanism == ATOMRT_REFUSED
                                    : !atomrt_bus_supports(bus, operation, address, size))
        return ATOMRT_BUS_REFUSED;
    if (size == 0)
        return ATOMRT_BUS_OK;

    _Alignas(wide_int) unsigned char given[LARGEST_VALUE];
    _Alignas(wide_int) unsigned char old[LARGEST_VALUE];
    clear_bytes(old, sizeof old);
    copy_bytes(given, operand ? operand : old, size);
    if (expected)
        copy_bytes(old, expected, size);

    struct attempt attempt = {(struct bus *)bus, ATOMRT_BUS_OK, 0};
    port_address object = {&attempt, address};
    if (mechanism == ATOMRT_WIDENED)
        access_part(operation, size, object, given, old);
    else if (size <= sizeof(wide_int))
        access_integer(operation, size, object, given, old);
    else
        access_bytes(operation, size, object, given, old);
    if (result && attempt.status == ATOMRT_BUS_OK)
        copy_bytes(result, old, size);
    return attempt.status;
}

EXPORT enum atomrt_bus_status atomrt_bus_load(struct atomrt_bus *bus, uint64_t address, size_t size,
                                              void *result)
{
    return access(bus, ATOMRT_BUS_LOAD, address, size, NULL, NULL, result);
}

EXPORT enum atomrt_bus_status atomrt_bus_store(struct atomrt_bus *bus, uint64_t address,
                                               size_t size, const void *desired)
{
    return access(bus, ATOMRT_BUS_SWAP, address, size, desired, NULL, NULL);
}

EXPORT enum atomrt_bus_status atomrt_bus_fetch(struct atomrt_bus *bus,
                                               enum atomrt_bus_operation operation,
                                               uint64_t address, size_t size, const void *operand,
                                               void *old)
{
    if ((unsigned)operation > ATOMRT_BUS_UMIN)
        return ATOMRT_BUS_INVALID;
    return access(bus, operation, address, size, operand, NULL, old);
}

EXPORT enum atomrt_bus_status atomrt_bus_compare_exchange(struct atomrt_bus *bus, uint64_t address,
                                                          size_t size, void *expected,
                                                          const void *desired, bool *matched)
{
    unsigned char seen[LARGEST_VALUE];
    enum atomrt_bus_status status =
        access(bus, ATOMRT_BUS_CAS, address, size, desired, expected, seen);
    *matched = status == ATOMRT_BUS_OK && same_bytes(seen, expected, size);
    if (status == ATOMRT_BUS_OK && !*matched)
        copy_bytes(expected, seen, size);
    return status;
}
