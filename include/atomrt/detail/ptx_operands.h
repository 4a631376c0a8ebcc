/*
 * How atomrt/ptx.h reads the types of its arguments, in C and in C++. Not part of the interface.
 *
 *   KEEP(type, form, x)       x as a variable's initialiser, in a type that shows its form
 *   OBJECT(type, address)     the type that is pointed to, or `type` if the pointer names none
 *   FORM(T)                   one of the forms below
 *   CAST(To, by_bits, x)      x's bits as a To, or else x
 */
#ifndef ATOMRT_DETAIL_PTX_OPERANDS_H
#define ATOMRT_DETAIL_PTX_OPERANDS_H

#include "ptx_base.h"

/* What a PTX type or an argument holds. An argument that is no known number is just bits. */
enum {
    ATOMRT_PTX_INTEGER_,
    ATOMRT_PTX_BITS_,
    ATOMRT_PTX_REAL_, /* float or double */
    ATOMRT_PTX_F16_,
    ATOMRT_PTX_BF16_
};

/*
 * C type, form, register type, constraint, suffix of a load or store, suffix of an update, the
 * operations of ptx/atomics.h that it has, first architecture to update it.
 */
#define ATOMRT_PTX_TYPE_b8 \
    unsigned char, ATOMRT_PTX_BITS_, unsigned short, "h", ".b8", ".b8", 0, 700
#define ATOMRT_PTX_TYPE_b16 \
    unsigned short, ATOMRT_PTX_BITS_, unsigned short, "h", ".b16", ".b16", 32, 700
#define ATOMRT_PTX_TYPE_b32 \
    unsigned, ATOMRT_PTX_BITS_, unsigned, "r", ".b32", ".b32", 2 | 16 | 32, 700
#define ATOMRT_PTX_TYPE_b64 \
    unsigned long long, ATOMRT_PTX_BITS_, unsigned long long, "l", ".b64", ".b64", 2 | 16 | 32, 700
#define ATOMRT_PTX_TYPE_b128 \
    unsigned __int128, ATOMRT_PTX_BITS_, unsigned __int128, "q", ".b128", ".b128", 16 | 32, 900
#define ATOMRT_PTX_TYPE_u32 \
    unsigned, ATOMRT_PTX_INTEGER_, unsigned, "r", ".u32", ".u32", 1 | 4 | 8, 700
#define ATOMRT_PTX_TYPE_s32 int, ATOMRT_PTX_INTEGER_, int, "r", ".s32", ".s32", 1 | 4, 700
#define ATOMRT_PTX_TYPE_u64 \
    unsigned long long, ATOMRT_PTX_INTEGER_, unsigned long long, "l", ".u64", ".u64", 1 | 4, 700
#define ATOMRT_PTX_TYPE_s64 long long, ATOMRT_PTX_INTEGER_, long long, "l", ".s64", ".s64", 4, 700
#define ATOMRT_PTX_TYPE_f32 float, ATOMRT_PTX_REAL_, float, "f", ".f32", ".f32", 1, 700
#define ATOMRT_PTX_TYPE_f64 double, ATOMRT_PTX_REAL_, double, "d", ".f64", ".f64", 1, 700
#define ATOMRT_PTX_TYPE_f16 \
    unsigned short, ATOMRT_PTX_F16_, unsigned short, "h", ".b16", ".noftz.f16", 1, 700
#define ATOMRT_PTX_TYPE_f16x2 \
    unsigned, ATOMRT_PTX_F16_, unsigned, "r", ".b32", ".noftz.f16x2", 1, 700
#define ATOMRT_PTX_TYPE_bf16 \
    unsigned short, ATOMRT_PTX_BF16_, unsigned short, "h", ".b16", ".noftz.bf16", 1, 900
#define ATOMRT_PTX_TYPE_bf16x2 \
    unsigned, ATOMRT_PTX_BF16_, unsigned, "r", ".b32", ".noftz.bf16x2", 1, 900

#ifndef __cplusplus

#define ATOMRT_PTX_AUTO_ __auto_type
#define ATOMRT_PTX_TYPEOF_ __typeof__

/* The comma drops qualifiers and the width of a bit-field. */
#define ATOMRT_PTX_KEEP_(type, form, x) ((void)0, (x))

#define ATOMRT_PTX_OBJECT_(type, address) \
    __typeof__(*__builtin_choose_expr( \
        __builtin_types_compatible_p(__typeof__(*address), void) || \
            __builtin_types_compatible_p(__typeof__(*address), char), \
        (type *)0, address))

/* Classes 1 to 4 are integers, characters, enumerations and booleans. */
#define ATOMRT_PTX_FORM_(T) \
    _Generic(*(T *)0, float \
             : ATOMRT_PTX_REAL_, double \
             : ATOMRT_PTX_REAL_, default \
             : __builtin_classify_type(*(T *)0) <= 4 ? ATOMRT_PTX_INTEGER_ : ATOMRT_PTX_BITS_)

#define ATOMRT_PTX_CAST_(To, by_bits, x) \
    __builtin_choose_expr(by_bits, \
                          (union { \
                              __typeof__(x) atomrt_from_; \
                              To atomrt_to_; \
                          }){x} \
                              .atomrt_to_, \
                          x)

#else

/* NVRTC refuses even the declaration of a host function. */
#ifdef __CUDACC_RTC__
#define ATOMRT_PTX_UNEVALUATED_ __device__
#else
#define ATOMRT_PTX_UNEVALUATED_
#endif

extern "C++" {
struct __half;
struct __half2;
struct __nv_bfloat16;
struct __nv_bfloat162;

namespace atomrt
{
namespace detail
{

template <int N> struct constant {
    static constexpr int value = N;
};

template <class T> struct plain {
    typedef T type;
};
template <class T> struct plain<const T> : plain<T> {
};
template <class T> struct plain<volatile T> : plain<T> {
};
template <class T> struct plain<const volatile T> : plain<T> {
};

/* Only an integer has a complement, or a class that converts to one integer type and no other. */
template <class T>
ATOMRT_PTX_UNEVALUATED_ constant<ATOMRT_PTX_INTEGER_> classify(T *x, decltype((void)~*x, 0));
template <class T> ATOMRT_PTX_UNEVALUATED_ constant<ATOMRT_PTX_BITS_> classify(T *, long);

template <class T> struct form : decltype(detail::classify(static_cast<T *>(nullptr), 0)) {
};
template <> struct form<float> : constant<ATOMRT_PTX_REAL_> {
};
template <> struct form<double> : constant<ATOMRT_PTX_REAL_> {
};
template <> struct form<__half> : constant<ATOMRT_PTX_F16_> {
};
template <> struct form<__half2> : constant<ATOMRT_PTX_F16_> {
};
template <> struct form<__nv_bfloat16> : constant<ATOMRT_PTX_BF16_> {
};
template <> struct form<__nv_bfloat162> : constant<ATOMRT_PTX_BF16_> {
};

template <class T, class Default> struct unless_raw : plain<T> {
};
template <class Default> struct unless_raw<void, Default> : plain<Default> {
};
template <class Default> struct unless_raw<char, Default> : plain<Default> {
};

template <class Address, class Default> struct pointee : plain<Default> {
};
template <class T, class Default>
struct pointee<T *, Default> : unless_raw<typename plain<T>::type, Default> {
};

template <bool Condition, class T> struct only_if {
};
template <class T> struct only_if<true, T> : plain<T> {
};

/* Overloads, since neither `auto` nor a reference takes both bit-fields and uncopyable classes. */
template <class Held, int Form> ATOMRT_DEVICE_ Held keep(typename plain<Held>::type x)
{
    return x;
}

template <class Held, int Form, class T>
ATOMRT_DEVICE_
    typename only_if<Form != ATOMRT_PTX_REAL_ && form<T>::value != ATOMRT_PTX_INTEGER_, T>::type
    keep(T x)
{
    return x;
}

template <class To, class From> ATOMRT_DEVICE_ From cast(constant<false>, From from)
{
    return from;
}

template <class To, class From>
ATOMRT_DEVICE_ typename plain<To>::type cast(constant<true>, From from)
{
    typename plain<To>::type to;
    ATOMRT_MEMCPY_(static_cast<void *>(&to), &from, sizeof to);
    return to;
}

} // namespace detail
} // namespace atomrt
}

#define ATOMRT_PTX_AUTO_ auto
#define ATOMRT_PTX_TYPEOF_ decltype
#define ATOMRT_PTX_KEEP_(type, form, x) ::atomrt::detail::keep<type, form>((x))
#define ATOMRT_PTX_OBJECT_(Default, address) \
    typename ::atomrt::detail::pointee<decltype(address), Default>::type
#define ATOMRT_PTX_FORM_(T) ::atomrt::detail::form<T>::value
#define ATOMRT_PTX_CAST_(To, by_bits, x) \
    ::atomrt::detail::cast<To>(::atomrt::detail::constant<(by_bits)>(), x)

#endif

#define ATOMRT_PTX_ADDRESS_(type, qualifiers, address) \
    ATOMRT_PTX_AUTO_ atomrt_pointer_ = (address); \
    typedef ATOMRT_PTX_OBJECT_(type, atomrt_pointer_) atomrt_object_; \
    ATOMRT_PTX_REQUIRE_(sizeof(atomrt_object_) == sizeof(type), \
                        "the object has the wrong width; if that is meant, cast to void *"); \
    qualifiers void *atomrt_address_ = atomrt_pointer_

/* Integer types, f32 and f64 take numbers. The others have no conversion that could be meant. */
#define ATOMRT_PTX_BY_BITS_(form, T) \
    ((form) != ATOMRT_PTX_INTEGER_ && (form) != ATOMRT_PTX_REAL_ && \
     ATOMRT_PTX_FORM_(T) != ATOMRT_PTX_INTEGER_)

#define ATOMRT_PTX_CHECK_BITS_(type, form, T) \
    ATOMRT_PTX_REQUIRE_(!ATOMRT_PTX_BY_BITS_(form, T) || sizeof(T) == sizeof(type), \
                        "the value has the wrong width"); \
    ATOMRT_PTX_REQUIRE_(!ATOMRT_PTX_BY_BITS_(form, T) || (form) == ATOMRT_PTX_BITS_ || \
                            ATOMRT_PTX_FORM_(T) == ATOMRT_PTX_BITS_ || \
                            ATOMRT_PTX_FORM_(T) == (form), \
                        "the value has the wrong floating-point format")

/* Declares `name`, which goes in the register, and the type in which it was given. */
#define ATOMRT_PTX_OPERAND_(type, form, held, name, value) \
    ATOMRT_PTX_AUTO_ name##given_ = ATOMRT_PTX_KEEP_(type, form, value); \
    typedef ATOMRT_PTX_TYPEOF_(name##given_) name##type_; \
    ATOMRT_PTX_CHECK_BITS_(type, form, name##type_); \
    ATOMRT_PTX_REQUIRE_((form) != ATOMRT_PTX_INTEGER_ || \
                            ATOMRT_PTX_FORM_(name##type_) == ATOMRT_PTX_INTEGER_ || \
                            ATOMRT_PTX_FORM_(atomrt_object_) < ATOMRT_PTX_REAL_, \
                        "an integer type would round a floating-point value; pass its bits"); \
    held name = ATOMRT_PTX_CAST_(type, ATOMRT_PTX_BY_BITS_(form, name##type_), name##given_)

/* What went in by its bits comes back the same way. */
#define ATOMRT_PTX_RESULT_(form) \
    ATOMRT_PTX_CAST_(atomrt_value_type_, ATOMRT_PTX_BY_BITS_(form, atomrt_value_type_), atomrt_old_)

#endif
