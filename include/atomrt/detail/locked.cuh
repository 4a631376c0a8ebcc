/*
 * atomic_ref's operations on what the GPU has no instruction for: plain accesses, under a lock
 * unless no other thread can change the object. Not part of the interface.
 */
#ifndef ATOMRT_DETAIL_LOCKED_CUH
#define ATOMRT_DETAIL_LOCKED_CUH

#include "../lock_table.cuh"
#include "gpu.cuh"

namespace atomrt::detail
{

template <class T, thread_scope Scope> class section
{
public:
    ATOMRT_DEVICE_ section(void *object, lock_table locks, memory_order order)
        : units_(static_cast<unit *>(object))
    {
        if constexpr (!has_gpu_width<T> || alignof(T) < sizeof(T)) {
            if (!atomrt_is_private_(object)) {
                if (locks.size() == 0)
                    __trap();
                lock_ = atomrt_lock_(locks.data(), locks.size(), object,
                                     order == memory_order_seq_cst, spans_domains);
            }
        }
        /* Hides the pointer, or with __restrict__ the compiler could read a cache or a register. */
        ATOMRT_ASM_ volatile("" : "+l"(units_) : : "memory");
    }

    section(const section &) = delete;
    section &operator=(const section &) = delete;

    ATOMRT_DEVICE_ ~section()
    {
        /* The caller's accesses have another type, so only this keeps them in order. */
        ATOMRT_ASM_ volatile("" : : "l"(units_) : "memory");
        if (lock_)
            atomrt_unlock_(lock_, spans_domains);
    }

    ATOMRT_DEVICE_ image<T> read() const
    {
        image<T> seen;
        for (std_::size_t i = 0; i < image<T>::count; i++)
            seen.units[i] = units_[i];
        return seen;
    }

    ATOMRT_DEVICE_ void write(const image<T> &value) const
    {
        for (std_::size_t i = 0; i < image<T>::count; i++)
            units_[i] = value.units[i];
    }

private:
    using unit = typename image<T>::unit;
    static constexpr bool spans_domains = Scope == thread_scope_system;

    unit *units_;
    unsigned *lock_ = nullptr;
};

template <class T, thread_scope Scope> struct locked {
    void *object;
    lock_table locks;

    ATOMRT_DEVICE_ image<T> load(memory_order order) const
    {
        return section<T, Scope>(object, locks, order).read();
    }

    ATOMRT_DEVICE_ void store(const image<T> &value, memory_order order) const
    {
        section<T, Scope>(object, locks, order).write(value);
    }

    ATOMRT_DEVICE_ bool compare_exchange(image<T> &expected, const image<T> &value,
                                         memory_order order) const
    {
        section<T, Scope> held(object, locks, order);
        image<T> seen = held.read();
        bool matches = detail::same_value(seen, expected);
        if (matches)
            held.write(value);
        expected = seen;
        return matches;
    }

    template <class Change> ATOMRT_DEVICE_ image<T> update(Change change, memory_order order) const
    {
        section<T, Scope> held(object, locks, order);
        image<T> seen = held.read();
        held.write(change(seen));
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
