/* A value as plain words. Not part of the interface. */
#ifndef ATOMRT_DETAIL_IMAGE_CUH
#define ATOMRT_DETAIL_IMAGE_CUH

#include "standard.cuh"

namespace atomrt::detail
{

template <class T>
constexpr bool has_word_size = (sizeof(T) & (sizeof(T) - 1)) == 0 && sizeof(T) <= 16;

/* The unsigned integer of a size that has one. */
template <std_::size_t Size>
using word = std_::conditional_t<
    (Size < 4), std_::conditional_t<Size == 1, unsigned char, unsigned short>,
    std_::conditional_t<Size == 4, unsigned,
                        std_::conditional_t<Size == 8, unsigned long long, unsigned_128>>>;

/* Unlike a T, it keeps all of its bytes when it is copied. */
template <class T> struct alignas(T) image {
    static constexpr std_::size_t unit_size = alignof(T) < 8 ? alignof(T) : 8;
    static constexpr std_::size_t count = sizeof(T) / unit_size;
    using unit = word<unit_size>;
    unit units[count];
};

template <class To, class From> ATOMRT_ANYWHERE_ To bit_cast(const From &from)
{
    return __builtin_bit_cast(To, from);
}

} // namespace atomrt::detail

#endif
