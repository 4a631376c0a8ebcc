/*
 * The explicit functions. What a bus cannot make atomic is refused: it would not see a lock here.
 */
#include "far_port.h"

#include "base/derive.h"
#include "core/mechanism.h"

/* The sizes of the compare-and-swap from which everything else can be derived. */
static unsigned full_cas_sizes(const struct bus *bus)
{
    return bus->has_partial_cas ? 0 : bus->sizes[ATOMRT_BUS_CAS];
}

static struct widths widths_of(const struct bus *bus, unsigned native)
{
    return (struct widths){.native = native,
                           .blocks = full_cas_sizes(bus) & (4 | 8 | sizeof(wide_int))};
}

static enum atomrt_mechanism mechanism_among(const struct bus *bus, unsigned native,
                                             uint64_t address, size_t size)
{
    if (bus->reaches && !bus->reaches(bus, address))
        return ATOMRT_REFUSED;
    /* A 32-bit CPU has no such integer, but can still move the bytes. */
    if (size == LARGEST_VALUE && address % size == 0 && (native & size))
        return ATOMRT_NATIVE;
    enum atomrt_mechanism mechanism =
        choose_mechanism(size, (uintptr_t)address, widths_of(bus, native));
    return mechanism == ATOMRT_TABLE ? ATOMRT_REFUSED : mechanism;
}

EXPORT enum atomrt_mechanism atomrt_bus_mechanism_for(const struct atomrt_bus *bus,
                                                      uint64_t address, size_t size)
{
    const struct bus *self = (const struct bus *)bus;
    unsigned native = 0;
    for (size_t operation = 0; operation < COUNT_OF(self->sizes); operation++)
        native |= self->sizes[operation];
    return mechanism_among(self, native, address, size);
}

/* Mechanisms may differ on one object, since the far side orders all accesses that overlap. */
static enum atomrt_mechanism mechanism_of(const struct bus *bus,
                                          enum atomrt_bus_operation operation, uint64_t address,
                                          size_t size)
{
    bool is_arithmetic = operation > ATOMRT_BUS_SWAP && operation <= ATOMRT_BUS_UMIN;
    bool is_integer = size != 0 && (size & (size - 1)) == 0 && size <= sizeof(wide_int);
    if ((unsigned)operation > ATOMRT_BUS_CAS || (is_arithmetic && !is_integer))
        return ATOMRT_REFUSED;
    unsigned native = bus->sizes[operation] | full_cas_sizes(bus);
    if (operation == ATOMRT_BUS_LOAD || operation == ATOMRT_BUS_SUB)
        native |= bus->sizes[ATOMRT_BUS_ADD];
    if (operation == ATOMRT_BUS_STORE)
        native |= bus->sizes[ATOMRT_BUS_SWAP];
    return mechanism_among(bus, native, address, size);
}

EXPORT bool atomrt_bus_supports(const struct atomrt_bus *bus, enum atomrt_bus_operation operation,
                                uint64_t address, size_t size)
{
    const struct bus *self = (const struct bus *)bus;
    return mechanism_of(self, operation, address, size) != ATOMRT_REFUSED &&
           !(operation == ATOMRT_BUS_CAS && self->has_partial_cas && size != 0);
}

/*
 * The three access functions derive what the bus has no primitive for. Each leaves the previous
 * bytes in `old`, where a CAS finds its expected value.
 */
static void access_integer(enum atomrt_bus_operation operation, size_t width, port_address object,
                           const void *operand, void *old)
{
    write_aligned(width, old,
                  operation == ATOMRT_BUS_LOAD
                      ? port_load(width, object, ORDER_SEQ_CST)
                      : native_update((enum operation)operation, width, object,
                                      read_aligned(width, operand), ORDER_SEQ_CST));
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
    size_t width = block_around(size, (uintptr_t)object.address, widths_of(object.attempt->bus, 0));
    struct part part = {width, (size_t)object.address & (width - 1), size};
    object.attempt->own_bytes = (uint16_t)(((1U << size) - 1) << part.offset);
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
    struct bus *self = (struct bus *)bus;
    enum atomrt_mechanism mechanism = mechanism_of(self, operation, address, size);
    if (mechanism == ATOMRT_REFUSED)
        return ATOMRT_BUS_REFUSED;
    if (size == 0)
        return ATOMRT_BUS_OK;

    _Alignas(wide_int) unsigned char given[LARGEST_VALUE];
    _Alignas(wide_int) unsigned char old[LARGEST_VALUE];
    clear_bytes(old, sizeof old);
    copy_bytes(given, operand ? operand : old, size);
    if (expected)
        copy_bytes(old, expected, size);

    struct attempt attempt = {self, ATOMRT_BUS_OK, 0, ALL_BYTES};
    port_address object = {&attempt, address};
    bool is_primitive = mechanism == ATOMRT_NATIVE && (self->sizes[operation] & size);
    if (operation == ATOMRT_BUS_STORE && !is_primitive)
        operation = ATOMRT_BUS_SWAP;
    if (is_primitive)
        transact_bytes(operation, size, object, given, expected ? expected : given, old);
    else if (mechanism == ATOMRT_WIDENED)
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
    return access(bus, ATOMRT_BUS_STORE, address, size, desired, NULL, NULL);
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
