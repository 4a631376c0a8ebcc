/*
 * atomic_ref's operations on what the GPU has no instruction for: plain accesses, under a lock
 * unless no other thread can change the object. Not part of the interface.
 */
#ifndef ATOMRT_DETAIL_LOCKED_CUH
#define ATOMRT_DETAIL_LOCKED_CUH

#include "../lock_table.cuh"
#include "gpu.cuh"
#include "padding.cuh"

namespace atomrt::detail
{

template <class T, thread_scope Scope> struct locked {
    using unit = typename image<T>::unit;

    void *object;
    lock_table locks;

    ATOMRT_DEVICE_ unsigned *lock() const
    {
        if ((has_gpu_width<T> && alignof(T) == sizeof(T)) || atomrt_is_private_(object))
            return nullptr;
        if (locks.size() == 0)
            __trap();
        return atomrt_lock_of_(locks.data(), locks.size(), object);
    }

    /* Calls access(units) under the lock. */
    template <class Access> ATOMRT_DEVICE_ void in_turn(memory_order order, Access access) const
    {
        ATOMRT_IN_TURN_(lock(), order == memory_order_seq_cst, Scope == thread_scope_system, {
            auto *units = static_cast<unit *>(object);
            /* Hides the pointer, or __restrict__ could let a cache or a register answer. */
            ATOMRT_ASM_ volatile("" : "+l"(units) : : "memory");
            access(units);
            /* The caller's accesses have another type, so only this keeps them in order. */
            ATOMRT_ASM_ volatile("" : : "l"(units) : "memory");
        });
    }

    static ATOMRT_DEVICE_ void copy(unit *to, const unit *from)
    {
        for (std_::size_t i = 0; i < image<T>::count; i++)
            to[i] = from[i];
    }

    ATOMRT_DEVICE_ image<T> load(memory_order order) const
    {
        image<T> seen;
        in_turn(order, [&](unit *units) { copy(seen.units, units); });
        return seen;
    }

    ATOMRT_DEVICE_ void store(const image<T> &value, memory_order order) const
    {
        in_turn(order, [&](unit *units) { copy(units, value.units); });
    }

    ATOMRT_DEVICE_ bool compare_exchange(image<T> &expected, const image<T> &value,
                                         memory_order order) const
    {
        bool matches = false;
        in_turn(order, [&](unit *units) {
            image<T> seen;
            copy(seen.units, units);
            matches = detail::same_value(seen, expected);
            if (matches)
                copy(units, value.units);
            expected = seen;
        });
        return matches;
    }

    template <class Change> ATOMRT_DEVICE_ image<T> update(Change change, memory_order order) const
    {
        image<T> seen;
        in_turn(order, [&](unit *units) {
            copy(seen.units, units);
            copy(units, change(seen).units);
        });
        return seen;
    }

    ATOMRT_DEVICE_ image<T> exchange(const image<T> &value, memory_order order) const
    {
        return update([&](const image<T> &) { return value; }, order);
    }

    template <operation Operation, class Operand>
    ATOMRT_DEVICE_ image<T> fetch(const Operand &operand, memory_order order) const
    {
        return update(applying<Operation, T, Operand>{operand}, order);
    }
};

} // namespace atomrt::detail

#endif
