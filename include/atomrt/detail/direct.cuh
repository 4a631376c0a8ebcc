/*
 * atomic_ref's operations on a machine that has a compare-and-swap for the object: gpu.cuh's or
 * host.cuh's. Not part of the interface.
 */
#ifndef ATOMRT_DETAIL_DIRECT_CUH
#define ATOMRT_DETAIL_DIRECT_CUH

#include "operations.cuh"
#include "orders.cuh"
#include "padding.cuh"

namespace atomrt::detail
{

template <class T, class Machine> struct direct {
    void *object;

    ATOMRT_ANYWHERE_ image<T> load(memory_order order) const
    {
        return Machine::load(object, order);
    }

    ATOMRT_ANYWHERE_ void store(const image<T> &value, memory_order order) const
    {
        Machine::store(object, value, order);
    }

    /* The machine compares padding too, so a mismatch in that alone is tried again. */
    ATOMRT_ANYWHERE_ bool compare_exchange(image<T> &expected, const image<T> &value,
                                           memory_order order) const
    {
        const image<T> wanted = expected;
        while (!Machine::compare_exchange(object, expected, value, order))
            if (std_::is_scalar_v<T> || !detail::same_value(expected, wanted))
                return false;
        return true;
    }

    /* The load is relaxed because the compare-and-swap that confirms it has the order. */
    template <class Change>
    ATOMRT_ANYWHERE_ image<T> update(Change change, memory_order order) const
    {
        image<T> seen = Machine::load(object, memory_order_relaxed);
        while (!Machine::compare_exchange(object, seen, change(seen), order)) {
        }
        return seen;
    }

    ATOMRT_ANYWHERE_ image<T> exchange(const image<T> &value, memory_order order) const
    {
        if constexpr (Machine::can_exchange)
            return Machine::exchange(object, value, order);
        else
            return update([&](const image<T> &) { return value; }, order);
    }

    template <operation Operation, class Operand>
    ATOMRT_ANYWHERE_ image<T> fetch(const Operand &operand, memory_order order) const
    {
        if constexpr (Machine::template can_fetch<Operation>)
            return detail::bit_cast<image<T>>(
                Machine::template fetch<Operation>(object, operand, order));
        else
            return update(applying<Operation, T, Operand>{operand}, order);
    }
};

} // namespace atomrt::detail

#endif
