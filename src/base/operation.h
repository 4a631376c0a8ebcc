/* The read-modify-write operations and what each computes. */
#ifndef ATOMRT_BASE_OPERATION_H
#define ATOMRT_BASE_OPERATION_H

#include "base/base.h"

/* Most CPUs have instructions for those up to OP_XOR. */
enum operation {
    OP_SWAP,
    OP_ADD,
    OP_SUB,
    OP_AND,
    OP_OR,
    OP_XOR,
    OP_NAND,
    OP_MAX,
    OP_MIN,
    OP_UMAX,
    OP_UMIN
};

/* Which value an update returns. */
enum answer { OLD_VALUE, NEW_VALUE };

#define EACH_ARITHMETIC(X, N) \
    X(N, add, OP_ADD) \
    X(N, sub, OP_SUB) X(N, and, OP_AND) X(N, or, OP_OR) X(N, xor, OP_XOR) X(N, nand, OP_NAND)

#define EACH_EXTREMUM(X, N) \
    X(N, max, OP_MAX) X(N, min, OP_MIN) X(N, umax, OP_UMAX) X(N, umin, OP_UMIN)

/* Flipping the sign bit turns a signed comparison into an unsigned one. */
INLINE bool is_less_signed(size_t width, wide_int left, wide_int right)
{
    if (__builtin_constant_p(width) && width == 8)
        return (int64_t)left < (int64_t)right;
    wide_int ones = truncate_to(width, ~(wide_int)0);
    wide_int sign = ones ^ (ones >> 1);
    return (left ^ sign) < (right ^ sign);
}

/* In halves for 16 bytes, which GCC would otherwise copy from one pair of registers to the next. */
INLINE wide_int sum_of(size_t width, wide_int left, wide_int right, bool subtracts)
{
    enum { HALF = 4 * sizeof(wide_int) };
    if (!__builtin_constant_p(width) || width < 16)
        return subtracts ? left - right : left + right;
    uint64_t low = (uint64_t)left;
    uint64_t high = (uint64_t)(left >> HALF);
    if (subtracts)
        high =
            high - (uint64_t)(right >> HALF) - __builtin_sub_overflow(low, (uint64_t)right, &low);
    else
        high =
            high + (uint64_t)(right >> HALF) + __builtin_add_overflow(low, (uint64_t)right, &low);
    return (wide_int)high << HALF | low;
}

/* The value to store. Bits above `width` are the caller's to drop. */
INLINE wide_int apply(enum operation operation, size_t width, wide_int old, wide_int operand)
{
    switch (operation) {
    case OP_ADD: return sum_of(width, old, operand, false);
    case OP_SUB: return sum_of(width, old, operand, true);
    case OP_AND: return old & operand;
    case OP_OR: return old | operand;
    case OP_XOR: return old ^ operand;
    case OP_NAND: return ~(old & operand);
    case OP_MAX: return is_less_signed(width, old, operand) ? operand : old;
    case OP_MIN: return is_less_signed(width, old, operand) ? old : operand;
    case OP_UMAX: return old < operand ? operand : old;
    case OP_UMIN: return old < operand ? old : operand;
    default: return operand;
    }
}

#endif
