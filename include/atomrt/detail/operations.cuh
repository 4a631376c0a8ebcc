/* The arithmetic of atomic_ref's fetch functions. Not part of the interface. */
#ifndef ATOMRT_DETAIL_OPERATIONS_CUH
#define ATOMRT_DETAIL_OPERATIONS_CUH

#include "image.cuh"

namespace atomrt::detail
{

enum class operation { add, subtract, bit_and, bit_or, bit_xor, minimum, maximum };

template <class T>
constexpr bool is_integer =
    (std_::is_integral_v<T> && !std_::is_same_v<T, bool>) || std_::is_same_v<T, signed_128>;

/* Atomic integers wrap around, signed ones too. */
template <class T> using wrapping = std_::conditional_t<is_integer<T>, word<sizeof(T)>, T>;

template <operation Operation, class T, class Operand>
ATOMRT_ANYWHERE_ T apply(const T &old, const Operand &operand)
{
    using second = std_::conditional_t<std_::is_pointer_v<T>, Operand, wrapping<T>>;
    if constexpr (Operation == operation::add)
        return static_cast<T>(static_cast<wrapping<T>>(old) + static_cast<second>(operand));
    else if constexpr (Operation == operation::subtract)
        return static_cast<T>(static_cast<wrapping<T>>(old) - static_cast<second>(operand));
    else if constexpr (Operation == operation::bit_and)
        return static_cast<T>(old & operand);
    else if constexpr (Operation == operation::bit_or)
        return static_cast<T>(old | operand);
    else if constexpr (Operation == operation::bit_xor)
        return static_cast<T>(old ^ operand);
    else if constexpr (Operation == operation::minimum)
        return operand < old ? operand : old;
    else
        return old < operand ? operand : old;
}

/* These two turn an old image into a new one. */
template <operation Operation, class T, class Operand> struct applying {
    const Operand &operand;

    ATOMRT_ANYWHERE_ image<T> operator()(const image<T> &old) const
    {
        return detail::bit_cast<image<T>>(
            detail::apply<Operation>(detail::bit_cast<T>(old), operand));
    }
};

template <class T, class Function> struct calling {
    Function &function;

    ATOMRT_ANYWHERE_ image<T> operator()(const image<T> &old) const
    {
        return detail::bit_cast<image<T>, T>(function(detail::bit_cast<T>(old)));
    }
};

} // namespace atomrt::detail

#endif
