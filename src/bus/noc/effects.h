/* For the model: what a command does to each 32-bit word of its line. */
#ifndef ATOMRT_BUS_NOC_EFFECTS_H
#define ATOMRT_BUS_NOC_EFFECTS_H

#include "base/operation.h"
#include "registers.h"

union single {
    uint32_t bits;
    float value;
};

/*
 * A format narrower than fp32 has `fraction` bits after its `exponent` bits. Denormals become zero.
 */
INLINE float widen(uint32_t bits, unsigned exponent, unsigned fraction)
{
    uint32_t top = (1U << exponent) - 1;
    uint32_t biased = bits >> fraction & top;
    uint32_t sign = (bits >> (exponent + fraction) & 1) << 31;
    uint32_t magnitude =
        (biased == top ? 255 : biased + 127 - top / 2) << 23 | (bits << (23 - fraction) & 0x7fffff);
    return (union single){sign | (biased ? magnitude : 0)}.value;
}

/* Rounds to nearest even, and overflows to infinity. The chip's own rules are not documented. */
INLINE uint32_t narrow(float value, unsigned exponent, unsigned fraction)
{
    uint32_t bits = (union single){.value = value}.bits;
    uint32_t top = (1U << exponent) - 1;
    uint32_t sign = bits >> 31 << (exponent + fraction);
    uint32_t magnitude = bits & 0x7fffffff;
    unsigned dropped = 23 - fraction;
    if (magnitude > 0x7f800000)
        return top << fraction | 1U << (fraction - 1);
    if (dropped)
        magnitude = (magnitude + (1U << (dropped - 1)) - 1 + (magnitude >> dropped & 1)) >> dropped;
    uint32_t rebias = (127 - top / 2) << fraction;
    if (magnitude < rebias + (1U << fraction))
        return sign;
    return sign | (magnitude - rebias < top << fraction ? magnitude - rebias : top << fraction);
}

INLINE uint32_t add_lane(unsigned format, uint32_t left, uint32_t right)
{
    if (format == ATOMRT_NOC_U8_SATURATING)
        return left + right < 0xff ? left + right : 0xff;
    if (format & ATOMRT_NOC_U32)
        return left + right;
    unsigned exponent = format % 8 == ATOMRT_NOC_FP16 ? 5 : 8;
    unsigned fraction = format % 8 == ATOMRT_NOC_FP32 ? 23 : 15 - exponent;
    return narrow(widen(left, exponent, fraction) + widen(right, exponent, fraction), exponent,
                  fraction);
}

INLINE uint32_t accumulate(unsigned format, uint32_t word, uint32_t data)
{
    unsigned kind = format % 8;
    unsigned bits = kind == ATOMRT_NOC_U8_SATURATING                     ? 8
                    : kind == ATOMRT_NOC_FP16 || kind == ATOMRT_NOC_BF16 ? 16
                                                                         : 32;
    uint32_t mask = UINT32_MAX >> (32 - bits);
    uint32_t sum = 0;
    for (unsigned shift = 0; shift < 32; shift += bits)
        sum |= (add_lane(format, word >> shift & mask, data >> shift & mask) & mask) << shift;
    return sum;
}

/* `command` is a documented one, and `index` counts the words of the line. */
INLINE uint32_t effect_on_word(uint32_t command, uint32_t data, unsigned index, uint32_t word)
{
    static const unsigned char zaamo_operations[] = {ZAAMO_OPERATIONS};
    uint32_t opcode = command >> OPCODE_SHIFT;
    uint32_t halves = command >> (2 + 2 * index);
    uint32_t mask = (halves & 1 ? 0xffff : 0) | (halves & 2 ? 0xffff0000 : 0);
    if (opcode == ACCUMULATE)
        return accumulate(command & 15, word, data);
    if (opcode == MASKED_SWAP)
        return (word & ~mask) | (data & mask);
    if (index != ((opcode == ATOMRT_NOC_SWAP_4B ? command >> 2 : command) & 3))
        return word;
    if (opcode == INCREMENT) {
        mask = UINT32_MAX >> (31 - (command >> 2 & 31));
        return (word & ~mask) | ((word + data) & mask);
    }
    if (opcode == SMALL_CAS)
        return word == (command >> 2 & 15) ? command >> 6 & 15 : word;
    if (opcode == ZAAMO && (command & IS_ZAAMO))
        return (uint32_t)apply((enum operation)zaamo_operations[command >> 8 & 7], 4, word, data);
    return data;
}

#endif
