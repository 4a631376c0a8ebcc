/*
 * cuda::atomic_ref for any trivially copyable type, in nvcc, Clang or NVRTC, with nothing to link.
 * See atomrt_atomic_ref(3).
 *
 *     __global__ void k(S *p, atomrt::lock_table locks)
 *     {
 *         atomrt::atomic_ref<S> ref(*p, locks);
 *         ref.fetch_update([](S old) { old.count++; return old; });
 *     }
 *
 * Aligned objects of a size that the GPU has use its instructions. Any other is locked, and is
 * atomic only among atomic_refs on one GPU that have the same table.
 */
#ifndef ATOMRT_ATOMIC_REF_CUH
#define ATOMRT_ATOMIC_REF_CUH

#if !defined __CUDACC__ || __cplusplus < 201703L
#error "atomrt/atomic_ref.cuh is CUDA C++17, for nvcc, Clang or NVRTC"
#endif

#include "detail/direct.cuh"
#include "lock_table.cuh"

#ifdef __CUDA_ARCH__
#include "detail/locked.cuh"

/* Size, address and GPU alone choose, so that all operations on an object agree. */
#define ATOMRT_DISPATCH_(...) \
    if constexpr (detail::has_gpu_width<value_type>) \
        if (is_lock_free() && !atomrt_is_private_(object_)) \
            return detail::direct<value_type, detail::gpu<value_type, Scope>>{object_} \
                .__VA_ARGS__; \
    return detail::locked<value_type, Scope>{object_, locks_}.__VA_ARGS__
#else
#include "detail/host.cuh"

#include <sched.h>

#define ATOMRT_DISPATCH_(...) \
    return detail::direct<value_type, detail::host<value_type>>{object_}.__VA_ARGS__
#endif

namespace atomrt
{

template <class T, thread_scope Scope = thread_scope_system> class atomic_ref
{
    static_assert(std_::is_trivially_copyable_v<T> && !std_::is_array_v<T>,
                  "atomrt::atomic_ref needs a trivially copyable type, and an array in a struct");

public:
    using value_type = std_::remove_cv_t<T>;
    using difference_type = std_::conditional_t<std_::is_pointer_v<T>, std_::ptrdiff_t, value_type>;

    /* With less, an object is locked. */
    static constexpr std_::size_t required_alignment =
        detail::has_word_size<T> ? sizeof(T) : alignof(T);

    /* On every GPU, so that host and device code see one value. */
    static constexpr bool is_always_lock_free = detail::has_word_size<T> && sizeof(T) <= 8;

    ATOMRT_ANYWHERE_ atomic_ref(T &object, lock_table locks) noexcept
        : object_(const_cast<value_type *>(__builtin_addressof(object))), locks_(locks)
    {
    }

    ATOMRT_ANYWHERE_ explicit atomic_ref(T &object) noexcept : atomic_ref(object, lock_table())
    {
        static_assert(is_always_lock_free, "atomrt::atomic_ref needs a lock_table for this size");
    }

    atomic_ref(const atomic_ref &) noexcept = default;
    atomic_ref &operator=(const atomic_ref &) = delete;

    ATOMRT_ANYWHERE_ T *address() const noexcept
    {
        return object_;
    }

    ATOMRT_ANYWHERE_ bool is_lock_free() const noexcept
    {
#ifdef __CUDA_ARCH__
        return detail::has_gpu_width<T> &&
               (alignof(T) == sizeof(T) ||
                reinterpret_cast<std_::uintptr_t>(object_) % sizeof(T) == 0);
#else
        return detail::host<value_type>::is_lock_free(object_);
#endif
    }

    ATOMRT_ANYWHERE_ value_type load(memory_order order = memory_order_seq_cst) const noexcept
    {
        return detail::bit_cast<value_type>(load_image(order));
    }

    ATOMRT_ANYWHERE_ void store(value_type value,
                                memory_order order = memory_order_seq_cst) const noexcept
    {
        require_mutable();
        ATOMRT_DISPATCH_(store(detail::bit_cast<image>(value), order));
    }

    ATOMRT_ANYWHERE_ value_type exchange(value_type value,
                                         memory_order order = memory_order_seq_cst) const noexcept
    {
        return detail::bit_cast<value_type>(exchange_image(detail::bit_cast<image>(value), order));
    }

    ATOMRT_ANYWHERE_ bool
    compare_exchange_strong(value_type &expected, value_type desired,
                            memory_order order = memory_order_seq_cst) const noexcept
    {
        image seen = detail::bit_cast<image>(expected);
        if (compare_exchange_image(seen, detail::bit_cast<image>(desired), order))
            return true;
        memcpy(static_cast<void *>(__builtin_addressof(expected)), &seen, sizeof seen);
        return false;
    }

    ATOMRT_ANYWHERE_ bool compare_exchange_strong(value_type &expected, value_type desired,
                                                  memory_order success,
                                                  memory_order failure) const noexcept
    {
        return compare_exchange_strong(expected, desired, detail::merge(success, failure));
    }

    ATOMRT_ANYWHERE_ bool
    compare_exchange_weak(value_type &expected, value_type desired,
                          memory_order order = memory_order_seq_cst) const noexcept
    {
        return compare_exchange_strong(expected, desired, order);
    }

    ATOMRT_ANYWHERE_ bool compare_exchange_weak(value_type &expected, value_type desired,
                                                memory_order success,
                                                memory_order failure) const noexcept
    {
        return compare_exchange_strong(expected, desired, success, failure);
    }

    /*
     * Replaces the value with function(value), and returns the old one. For a locked object that is
     * one call, under the lock, so it must not wait for another thread or use the table. Otherwise
     * it is called again each time that another thread gets in first.
     */
    template <class Function>
    ATOMRT_ANYWHERE_ value_type fetch_update(Function &&function,
                                             memory_order order = memory_order_seq_cst) const
    {
        return detail::bit_cast<value_type>(
            update_image(detail::calling<value_type, Function>{function}, order));
    }

    /* Each is there for any type that has the operator. */
#define ATOMRT_FETCH_(name, Operand, which) \
    ATOMRT_ANYWHERE_ value_type name(Operand operand, memory_order order = memory_order_seq_cst) \
        const noexcept \
    { \
        return detail::bit_cast<value_type>( \
            fetch_image<detail::operation::which>(operand, order)); \
    }
#define ATOMRT_FETCH_AND_ASSIGN_(name, assignment, Operand, which) \
    ATOMRT_FETCH_(name, Operand, which) \
    ATOMRT_ANYWHERE_ value_type operator assignment(Operand operand) const noexcept \
    { \
        return detail::apply<detail::operation::which>(name(operand), operand); \
    }
    ATOMRT_FETCH_AND_ASSIGN_(fetch_add, +=, difference_type, add)
    ATOMRT_FETCH_AND_ASSIGN_(fetch_sub, -=, difference_type, subtract)
    ATOMRT_FETCH_AND_ASSIGN_(fetch_and, &=, value_type, bit_and)
    ATOMRT_FETCH_AND_ASSIGN_(fetch_or, |=, value_type, bit_or)
    ATOMRT_FETCH_AND_ASSIGN_(fetch_xor, ^=, value_type, bit_xor)
    ATOMRT_FETCH_(fetch_min, value_type, minimum)
    ATOMRT_FETCH_(fetch_max, value_type, maximum)
#undef ATOMRT_FETCH_AND_ASSIGN_
#undef ATOMRT_FETCH_

    ATOMRT_ANYWHERE_ operator value_type() const noexcept
    {
        return load();
    }

    // NOLINTNEXTLINE(misc-unconventional-assign-operator): as std::atomic_ref has it
    ATOMRT_ANYWHERE_ value_type operator=(value_type value) const noexcept
    {
        store(value);
        return value;
    }

    ATOMRT_ANYWHERE_ value_type operator++() const noexcept
    {
        return *this += difference_type(1);
    }

    ATOMRT_ANYWHERE_ value_type operator--() const noexcept
    {
        return *this -= difference_type(1);
    }

    ATOMRT_ANYWHERE_ value_type operator++(int) const noexcept
    {
        return fetch_add(difference_type(1));
    }

    ATOMRT_ANYWHERE_ value_type operator--(int) const noexcept
    {
        return fetch_sub(difference_type(1));
    }

    /* It polls, as libcu++'s does, so there is nobody to notify. */
    ATOMRT_ANYWHERE_ void wait(value_type old,
                               memory_order order = memory_order_seq_cst) const noexcept
    {
        [[maybe_unused]] unsigned nap = 0;
        while (detail::same_value(load_image(order), detail::bit_cast<image>(old))) {
#ifdef __CUDA_ARCH__
            nap = atomrt_nap_(nap);
#else
            sched_yield();
#endif
        }
    }

    ATOMRT_ANYWHERE_ void notify_one() const noexcept
    {
    }

    ATOMRT_ANYWHERE_ void notify_all() const noexcept
    {
    }

private:
    using image = detail::image<value_type>;

    ATOMRT_ANYWHERE_ static void require_mutable()
    {
        static_assert(!std_::is_const_v<T>, "atomrt::atomic_ref cannot change a const object");
    }

    ATOMRT_ANYWHERE_ image load_image(memory_order order) const
    {
        ATOMRT_DISPATCH_(load(order));
    }

    ATOMRT_ANYWHERE_ image exchange_image(const image &value, memory_order order) const
    {
        require_mutable();
        ATOMRT_DISPATCH_(exchange(value, order));
    }

    ATOMRT_ANYWHERE_ bool compare_exchange_image(image &expected, const image &desired,
                                                 memory_order order) const
    {
        require_mutable();
        ATOMRT_DISPATCH_(compare_exchange(expected, desired, order));
    }

    template <class Change>
    ATOMRT_ANYWHERE_ image update_image(Change change, memory_order order) const
    {
        require_mutable();
        ATOMRT_DISPATCH_(update(change, order));
    }

    template <detail::operation Operation, class Operand>
    ATOMRT_ANYWHERE_ image fetch_image(const Operand &operand, memory_order order) const
    {
        require_mutable();
        ATOMRT_DISPATCH_(template fetch<Operation>(operand, order));
    }

    value_type *object_;
    lock_table locks_;
};

} // namespace atomrt

#undef ATOMRT_DISPATCH_

#endif
