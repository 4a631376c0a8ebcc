/*
 * The GPU's instructions for aligned words in global or shared memory, as NVIDIA's atomics ABI maps
 * them. An order that an access cannot have becomes seq_cst. Not part of the interface.
 */
#ifndef ATOMRT_DETAIL_GPU_CUH
#define ATOMRT_DETAIL_GPU_CUH

#include "halves.cuh"
#include "lock.h"
#include "operations.cuh"
#include "orders.cuh"

/* libcu++ too gives a thread's scope the block's instructions. */
#define ATOMRT_SCOPED_(order, EMIT, ...) \
    (Scope == thread_scope_system   ? EMIT(order, sys, __VA_ARGS__) \
     : Scope == thread_scope_device ? EMIT(order, gpu, __VA_ARGS__) \
                                    : EMIT(order, cta, __VA_ARGS__))

#define ATOMRT_READING_(...) \
    (order == memory_order_relaxed ? ATOMRT_SCOPED_(relaxed, __VA_ARGS__) \
     : only_acquires(order)        ? ATOMRT_SCOPED_(acquire, __VA_ARGS__) \
                                   : ATOMRT_SCOPED_(seq_cst, __VA_ARGS__))

#define ATOMRT_WRITING_(...) \
    (order == memory_order_relaxed   ? ATOMRT_SCOPED_(relaxed, __VA_ARGS__) \
     : order == memory_order_release ? ATOMRT_SCOPED_(release, __VA_ARGS__) \
                                     : ATOMRT_SCOPED_(seq_cst, __VA_ARGS__))

#define ATOMRT_UPDATING_(...) \
    (order == memory_order_relaxed   ? ATOMRT_SCOPED_(relaxed, __VA_ARGS__) \
     : only_acquires(order)          ? ATOMRT_SCOPED_(acquire, __VA_ARGS__) \
     : order == memory_order_release ? ATOMRT_SCOPED_(release, __VA_ARGS__) \
     : order == memory_order_acq_rel ? ATOMRT_SCOPED_(acq_rel, __VA_ARGS__) \
                                     : ATOMRT_SCOPED_(seq_cst, __VA_ARGS__))

#define ATOMRT_LOAD_(order, scope, type) ATOMRT_PTX_LOAD(type, order, scope, object)
#define ATOMRT_STORE_(order, scope, type) ATOMRT_PTX_STORE(type, order, scope, object, value)
#define ATOMRT_CAS_(order, scope, type) ATOMRT_PTX_CAS(type, order, scope, object, expected, value)
#define ATOMRT_ATOM_(order, scope, name, type) \
    ATOMRT_PTX_ATOM(name, type, order, scope, object, value)

#define ATOMRT_MOVES_(size, type) \
    static ATOMRT_DEVICE_ word<size> read(const word<size> *object, memory_order order) \
    { \
        return ATOMRT_READING_(ATOMRT_LOAD_, type); \
    } \
    static ATOMRT_DEVICE_ void write(word<size> *object, word<size> value, memory_order order) \
    { \
        ATOMRT_WRITING_(ATOMRT_STORE_, type); \
    }

#define ATOMRT_COMPARES_(size, type) \
    static ATOMRT_DEVICE_ word<size> compare(word<size> *object, word<size> expected, \
                                             word<size> value, memory_order order) \
    { \
        return ATOMRT_UPDATING_(ATOMRT_CAS_, type); \
    }

#define ATOMRT_UPDATES_(function, name, Operand, type) \
    static ATOMRT_DEVICE_ Operand function(void *object, Operand value, memory_order order) \
    { \
        return ATOMRT_UPDATING_(ATOMRT_ATOM_, name, type); \
    }

#define ATOMRT_WHOLE_WORD_(size, bits, Signed) \
    ATOMRT_MOVES_(size, b##bits) \
    ATOMRT_COMPARES_(size, b##bits) \
    ATOMRT_UPDATES_(swap, exch, word<size>, b##bits) \
    ATOMRT_UPDATES_(add, add, word<size>, u##bits) \
    ATOMRT_UPDATES_(bit_and, and, word<size>, b##bits) \
    ATOMRT_UPDATES_(bit_or, or, word<size>, b##bits) \
    ATOMRT_UPDATES_(bit_xor, xor, word<size>, b##bits) \
    ATOMRT_UPDATES_(minimum, min, word<size>, u##bits) \
    ATOMRT_UPDATES_(maximum, max, word<size>, u##bits) \
    ATOMRT_UPDATES_(minimum, min, Signed, s##bits) \
    ATOMRT_UPDATES_(maximum, max, Signed, s##bits)

namespace atomrt::detail
{

/* Those that update return what they saw. */
template <thread_scope Scope> struct instructions {
    ATOMRT_MOVES_(1, b8)
    ATOMRT_MOVES_(2, b16)
    ATOMRT_COMPARES_(2, b16)
    ATOMRT_WHOLE_WORD_(4, 32, int)
    ATOMRT_WHOLE_WORD_(8, 64, long long)
    ATOMRT_UPDATES_(add, add, float, f32)
    ATOMRT_UPDATES_(add, add, double, f64)
    ATOMRT_UPDATES_(add_f16, add, word<2>, f16)
#if __CUDA_ARCH__ >= 900
    ATOMRT_UPDATES_(add_bf16, add, word<2>, bf16)
#endif

    /* Only GPUs from sm_90 come to these four. */
    static ATOMRT_DEVICE_ halves read(const halves *object, memory_order order)
    {
        return ATOMRT_READING_(ATOMRT_HALVES_, ATOMRT_HALVES_LOAD_);
    }

    static ATOMRT_DEVICE_ void write(halves *object, halves value, memory_order order)
    {
        ATOMRT_WRITING_(ATOMRT_HALVES_, ATOMRT_HALVES_STORE_);
    }

    static ATOMRT_DEVICE_ halves swap(void *object, halves value, memory_order order)
    {
        return ATOMRT_UPDATING_(ATOMRT_HALVES_, ATOMRT_HALVES_SWAP_);
    }

    static ATOMRT_DEVICE_ halves compare(halves *object, halves expected, halves value,
                                         memory_order order)
    {
        return ATOMRT_UPDATING_(ATOMRT_HALVES_, ATOMRT_HALVES_CAS_);
    }

    /* The first read only guesses the neighbours. A mismatch is left to the CAS and its order. */
    static ATOMRT_DEVICE_ word<1> compare(word<1> *object, word<1> expected, word<1> value,
                                          memory_order order)
    {
        unsigned offset = reinterpret_cast<std_::uintptr_t>(object) & 3;
        auto *around = reinterpret_cast<word<4> *>(object - offset);
        unsigned shift = 8 * offset;
        unsigned seen = read(around, memory_order_relaxed);
        for (;;) {
            unsigned neighbours = seen & ~(0xffU << shift);
            unsigned assumed = neighbours | unsigned{expected} << shift;
            seen = compare(around, assumed, neighbours | unsigned{value} << shift, order);
            auto byte = static_cast<word<1>>(seen >> shift);
            if (seen == assumed || byte != expected)
                return byte;
        }
    }
};

/* The device library's rule too. Below sm_90 even a load of 16 bytes locks, like their updates. */
template <class T>
constexpr bool has_gpu_width = has_word_size<T> && (sizeof(T) <= 8 || __CUDA_ARCH__ >= 900);

/* Not their pairs, whose instruction adds to each half by itself, so that a load could tear. */
template <class T>
constexpr bool adds_as_half = std_::is_same_v<T, __half> ||
                              (std_::is_same_v<T, __nv_bfloat16> && __CUDA_ARCH__ >= 900);

template <class T, thread_scope Scope> struct gpu {
    using use = instructions<Scope>;
    using bits = std_::conditional_t<sizeof(T) == 16, halves, word<sizeof(T)>>;

    static constexpr bool can_exchange = sizeof(T) >= 4;

    static constexpr bool is_whole_word = sizeof(T) == 4 || sizeof(T) == 8;
    static constexpr bool can_add =
        adds_as_half<T> ||
        (is_whole_word && (std_::is_floating_point_v<T> || std_::is_pointer_v<T>));

    template <operation Operation>
    static constexpr bool can_fetch = (is_whole_word && is_integer<T>) ||
                                      (can_add && (Operation == operation::add ||
                                                   Operation == operation::subtract));

    static ATOMRT_DEVICE_ image<T> load(void *object, memory_order order)
    {
        return detail::bit_cast<image<T>>(use::read(static_cast<bits *>(object), order));
    }

    static ATOMRT_DEVICE_ void store(void *object, const image<T> &value, memory_order order)
    {
        use::write(static_cast<bits *>(object), detail::bit_cast<bits>(value), order);
    }

    static ATOMRT_DEVICE_ image<T> exchange(void *object, const image<T> &value, memory_order order)
    {
        return detail::bit_cast<image<T>>(use::swap(object, detail::bit_cast<bits>(value), order));
    }

    static ATOMRT_DEVICE_ bool compare_exchange(void *object, image<T> &expected,
                                                const image<T> &value, memory_order order)
    {
        bits assumed = detail::bit_cast<bits>(expected);
        bits seen = use::compare(static_cast<bits *>(object), assumed,
                                 detail::bit_cast<bits>(value), order);
        expected = detail::bit_cast<image<T>>(seen);
        return seen == assumed;
    }

    template <operation Operation, class Operand>
    static ATOMRT_DEVICE_ T fetch(void *object, Operand operand, memory_order order)
    {
        if constexpr (adds_as_half<T>)
            return detail::bit_cast<T>(
                fetch_half<Operation>(object, detail::bit_cast<bits>(operand), order));
        else
            return fetch_word<Operation>(object, operand, order);
    }

    template <operation Operation>
    static ATOMRT_DEVICE_ bits fetch_half(void *object, bits value, memory_order order)
    {
        constexpr bits sign = 0x8000;
        value ^= Operation == operation::subtract ? sign : 0;
        if constexpr (std_::is_same_v<T, __half>)
            return use::add_f16(object, value, order);
        else
            return use::add_bf16(object, value, order);
    }

    template <operation Operation, class Operand>
    static ATOMRT_DEVICE_ T fetch_word(void *object, Operand operand, memory_order order)
    {
        using number = std_::conditional_t<std_::is_floating_point_v<T>, T, bits>;
        using ordered = std_::conditional_t<std_::is_signed_v<T>, std_::make_signed_t<bits>, bits>;
        auto value = static_cast<number>(operand);
        if constexpr (std_::is_pointer_v<T>)
            value *= sizeof(std_::remove_pointer_t<T>);
        if constexpr (Operation == operation::add)
            return detail::bit_cast<T>(use::add(object, value, order));
        else if constexpr (Operation == operation::subtract)
            return detail::bit_cast<T>(use::add(object, -value, order));
        else if constexpr (Operation == operation::bit_and)
            return static_cast<T>(use::bit_and(object, value, order));
        else if constexpr (Operation == operation::bit_or)
            return static_cast<T>(use::bit_or(object, value, order));
        else if constexpr (Operation == operation::bit_xor)
            return static_cast<T>(use::bit_xor(object, value, order));
        else if constexpr (Operation == operation::minimum)
            return static_cast<T>(use::minimum(object, static_cast<ordered>(value), order));
        else
            return static_cast<T>(use::maximum(object, static_cast<ordered>(value), order));
    }
};

} // namespace atomrt::detail

#endif
