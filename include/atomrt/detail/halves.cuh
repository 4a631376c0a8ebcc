/*
 * The GPU's 16-byte instructions, on two halves that are joined around each. atomrt/ptx.h takes an
 * __int128 for them, which NVRTC has only on request. Not part of the interface.
 */
#ifndef ATOMRT_DETAIL_HALVES_CUH
#define ATOMRT_DETAIL_HALVES_CUH

#include "ptx_base.h"

namespace atomrt::detail
{

struct halves {
    unsigned long long low, high;

    ATOMRT_DEVICE_ bool operator==(halves other) const
    {
        return low == other.low && high == other.high;
    }
};

} // namespace atomrt::detail

/* Runs one of the four below on the caller's `object`, `expected` and `value`. */
#define ATOMRT_HALVES_(order, scope, EMIT) \
    ATOMRT_PTX_APPLY_(EMIT, ATOMRT_PTX_ORDER_##order, "." #scope)

#define ATOMRT_HALVES_LOAD_(order, reading, writing, updating, scope) \
    ATOMRT_JOINED_(order, scope, "ld" reading scope ".b128 seen, [%2];", halves(), halves())

#define ATOMRT_HALVES_STORE_(order, reading, writing, updating, scope) \
    ATOMRT_JOINED_(order, scope, "st" writing scope ".b128 [%2], value;", halves(), value)

#define ATOMRT_HALVES_SWAP_(order, reading, writing, updating, scope) \
    ATOMRT_JOINED_(order, scope, "atom" updating scope ".exch.b128 seen, [%2], value;", halves(), \
                   value)

#define ATOMRT_HALVES_CAS_(order, reading, writing, updating, scope) \
    ATOMRT_JOINED_(order, scope, "atom" updating scope ".cas.b128 seen, [%2], expected, value;", \
                   expected, value)

/* ptxas drops the moves that an instruction has no use for. */
#define ATOMRT_JOINED_(order, scope, instruction, expected, value) \
    ATOMRT_PTX_BLOCK_({ \
        halves seen; \
        ATOMRT_PTX_LEADING_FENCE_(order, scope); \
        ATOMRT_ASM_ volatile("{ .reg .b128 seen, expected, value; " \
                             "mov.b128 expected, {%3, %4}; mov.b128 value, {%5, %6}; " instruction \
                             " mov.b128 {%0, %1}, seen; }" \
                             : "=l"(seen.low), "=l"(seen.high) \
                             : "l"(object), "l"(expected.low), "l"(expected.high), "l"(value.low), \
                               "l"(value.high) \
                             : "memory"); \
        ATOMRT_PTX_YIELD_ seen; \
    })

#endif
