/* Which bits of a value are padding, which a comparison ignores. Only atomrt::padding is public. */
#ifndef ATOMRT_DETAIL_PADDING_CUH
#define ATOMRT_DETAIL_PADDING_CUH

#include "image.cuh"

#if __has_include(<cuda/std/tuple>)
#include <cuda/std/tuple>
#include <cuda/std/utility>
#define ATOMRT_HAS_TUPLES_
#endif

/* nvcc claims to have the builtin, and refuses it in device code. */
#if defined __NVCC__ && defined __CUDA_ARCH__
#elif defined __has_builtin
#if __has_builtin(__builtin_clear_padding)
#define ATOMRT_CAN_CLEAR_PADDING_
#endif
#endif

namespace atomrt
{

/* Specialise it for a type whose padding is not found: `clear` zeroes those bits of its bytes. */
template <class T> struct padding {
    static ATOMRT_ANYWHERE_ void clear(unsigned char *)
    {
    }
};

} // namespace atomrt

namespace atomrt::detail
{

template <class T> ATOMRT_ANYWHERE_ image<T> all_ones()
{
    image<T> ones;
    for (auto &unit : ones.units)
        unit = static_cast<typename image<T>::unit>(~0ULL);
    return ones;
}

/* In a struct, because nvcc crashes on the bit_cast of an array. */
template <class T> struct room_for {
    alignas(T) unsigned char bytes[sizeof(T)];
};

/* Clang would return a bare class through a temporary, whose padding is anything. */
template <class T> struct whole {
    T value;
};

template <class T> ATOMRT_ANYWHERE_ image<T> value_bits();

/*
 * Neither nvcc 13.0 nor Clang 22 can name the padding in device code, so it is found in three ways.
 * Each rules out only bits that hold no value, and the first alone finds all that load() can lose.
 *
 * First: the bytes that a T returned by value does not carry.
 */
template <class T> ATOMRT_ANYWHERE_ image<T> carried_bits()
{
    room_for<T> storage = {};
    ::new (static_cast<void *>(storage.bytes)) whole<T>(detail::bit_cast<whole<T>>(all_ones<T>()));
    return detail::bit_cast<image<T>>(storage);
}

/* Second: the tail in which the compiler would put another object. It does so in no C struct. */
#ifndef __CUDACC_RTC__
template <class T, std_::size_t Count> struct followed {
    [[no_unique_address]] T first;
    char next[Count];
};
#else
/* NVRTC lacks the attribute. A base class lends its tail too, where T can be one. */
template <class T, std_::size_t Count>
struct followed : std_::conditional_t<std_::is_class_v<T> && !std_::is_final_v<T>, T, room_for<T>> {
    char next[Count];
};
#endif

template <class T, std_::size_t Count = 1> ATOMRT_ANYWHERE_ constexpr std_::size_t free_tail()
{
    if constexpr (Count < alignof(T) && sizeof(followed<T, Count>) == sizeof(T))
        return free_tail<T, Count + 1>();
    else
        return Count - 1;
}

/* Third: what initialising every member of a C struct, to any depth, leaves unwritten. */
template <class T>
constexpr bool has_members =
    std_::is_aggregate_v<T> && !std_::is_union_v<T> && !std_::is_empty_v<T>;

template <std_::size_t> struct full_member {
    template <class T, std_::enable_if_t<!has_members<T>, int> = 0>
    ATOMRT_ANYWHERE_ operator T() const
    {
        if constexpr (std_::is_same_v<T, bool>)
            return true;
        else if constexpr (std_::is_enum_v<T>)
            return static_cast<T>(operator std_::underlying_type_t<T>());
        else
            return detail::bit_cast<T>(value_bits<T>());
    }
};

#ifndef __CUDACC_RTC__
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wmissing-braces"
#pragma GCC diagnostic ignored "-Wmissing-field-initializers"
#endif

template <class T, class Indices, class = void> constexpr bool takes = false;
template <class T, std_::size_t... I>
constexpr bool
    takes<T, std_::index_sequence<I...>, std_::void_t<decltype(T{full_member<I>{}...})>> = true;

template <class T, class Indices, class = void> constexpr bool takes_more = false;
template <class T, std_::size_t... I>
constexpr bool
    takes_more<T, std_::index_sequence<I...>, std_::void_t<decltype(T{full_member<I>{}..., {}})>> =
        true;

template <class T, std_::size_t... I>
ATOMRT_ANYWHERE_ image<T> written_bits(std_::index_sequence<I...>)
{
    room_for<T> storage = {};
    ::new (static_cast<void *>(storage.bytes)) T{full_member<I>{}...};
    return detail::bit_cast<image<T>>(storage);
}

#ifndef __CUDACC_RTC__
#pragma GCC diagnostic pop
#endif

/* A binary search, which stops short of 256 to bound the time to compile. */
template <class T, std_::size_t Found = 0, std_::size_t Step = 128>
ATOMRT_ANYWHERE_ constexpr std_::size_t count_members()
{
    if constexpr (Step == 0)
        return Found;
    else if constexpr (Found + Step <= 8 * sizeof(T) &&
                       takes<T, std_::make_index_sequence<Found + Step>>)
        return count_members<T, Found + Step, Step / 2>();
    else
        return count_members<T, Found, Step / 2>();
}

template <class T> ATOMRT_ANYWHERE_ image<T> member_bits()
{
    /* A member that was left out would pass for padding. Without initialisers, {} shows any. */
    if constexpr (has_members<T> && std_::is_trivially_default_constructible_v<T>) {
        using members = std_::make_index_sequence<count_members<T>()>;
        if constexpr (takes<T, members> && !takes_more<T, members>)
            return written_bits<T>(members());
        else
            return all_ones<T>();
    } else {
        return all_ones<T>();
    }
}

/* A pair's or a tuple's constructors hide its padding from all three, but it has only elements. */
template <class T> ATOMRT_ANYWHERE_ void keep_only_elements(image<T> &)
{
}

#ifdef ATOMRT_HAS_TUPLES_
/* An empty element, or one's padding, may lie under another. */
template <class Element> ATOMRT_ANYWHERE_ void add_element(const Element &element)
{
    if constexpr (!std_::is_empty_v<Element>) {
        using plain = std_::conditional_t<std_::is_array_v<Element>, room_for<Element>,
                                          std_::remove_cv_t<Element>>;
        auto own = detail::bit_cast<room_for<plain>>(value_bits<plain>());
        auto *place = const_cast<unsigned char *>(
            reinterpret_cast<const volatile unsigned char *>(__builtin_addressof(element)));
        for (std_::size_t i = 0; i < sizeof(Element); i++)
            place[i] |= own.bytes[i];
    }
}

/* The zeros pass for a T only so that it tells where its elements are. A reference would not. */
template <class T, std_::size_t... I>
ATOMRT_ANYWHERE_ void keep_elements(image<T> &bits, std_::index_sequence<I...>)
{
    if constexpr (!(std_::is_reference_v<::cuda::std::tuple_element_t<I, T>> || ...)) {
        room_for<T> storage = {};
        [[maybe_unused]] auto *place = reinterpret_cast<T *>(storage.bytes);
        (detail::add_element(::cuda::std::get<I>(*place)), ...);
        auto elements = detail::bit_cast<image<T>>(storage);
        for (std_::size_t i = 0; i < image<T>::count; i++)
            bits.units[i] &= elements.units[i];
    }
}

template <class First, class Second>
ATOMRT_ANYWHERE_ void keep_only_elements(image<::cuda::std::pair<First, Second>> &bits)
{
    detail::keep_elements(bits, std_::make_index_sequence<2>());
}

template <class... Elements>
ATOMRT_ANYWHERE_ void keep_only_elements(image<::cuda::std::tuple<Elements...>> &bits)
{
    detail::keep_elements(bits, std_::index_sequence_for<Elements...>());
}
#endif

/* Ones where a T holds its value, and perhaps in some padding. It optimises to a constant. */
template <class T> ATOMRT_ANYWHERE_ image<T> value_bits()
{
    image<T> bits = all_ones<T>();
#ifdef ATOMRT_CAN_CLEAR_PADDING_
    /* In bytes, since GCC assumes that writes to a T leave an image's words alone. */
    auto storage = detail::bit_cast<room_for<T>>(bits);
    __builtin_clear_padding(reinterpret_cast<T *>(storage.bytes));
    memcpy(&bits, storage.bytes, sizeof bits);
#else
    if constexpr (!std_::is_scalar_v<T> && !std_::has_unique_object_representations_v<T>) {
        for (std_::size_t i = sizeof(T) - free_tail<T>(); i < sizeof(T); i++)
            reinterpret_cast<unsigned char *>(&bits)[i] = 0;
        image<T> carried = carried_bits<T>();
        image<T> members = member_bits<T>();
        for (std_::size_t i = 0; i < image<T>::count; i++)
            bits.units[i] &= carried.units[i] & members.units[i];
    }
#endif
    detail::keep_only_elements(bits);
    padding<T>::clear(reinterpret_cast<unsigned char *>(&bits));
    return bits;
}

template <class T> ATOMRT_ANYWHERE_ bool same_value(const image<T> &a, const image<T> &b)
{
    image<T> compared = value_bits<T>();
    typename image<T>::unit difference = 0;
    for (std_::size_t i = 0; i < image<T>::count; i++)
        difference |= (a.units[i] ^ b.units[i]) & compared.units[i];
    return difference == 0;
}

} // namespace atomrt::detail

#endif
