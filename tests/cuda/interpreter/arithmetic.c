#include "arithmetic.h"

union number {
    u16 bits;
    float f32;
    double f64;
};

/*
 * A 16-bit float is the top of a float, once f16's exponent is rebiased. Scaling does that, and
 * serves subnormals too.
 */
#define F16_SCALE 0x1p112F

static float from_half(uint32_t bits, bool is_brain)
{
    uint32_t magnitude = bits & 0x7fff;
    uint32_t beyond_finite = !is_brain && magnitude >= 0x7c00 ? 0x7f800000 : 0;
    union number number = {(bits & 0x8000) << 16 | magnitude << (is_brain ? 16 : 13) |
                           beyond_finite};
    return is_brain ? number.f32 : number.f32 * F16_SCALE;
}

/* To nearest, and on a tie to even. The magnitudes are in order, so it searches them. */
static uint32_t to_half(double real, bool is_brain)
{
    if (__builtin_isnan(real))
        return 0x7fff;
    double magnitude = __builtin_fabs(real);
    uint32_t below = 0;
    for (uint32_t step = 0x4000; step; step /= 2)
        below += from_half(below + step, is_brain) <= magnitude ? step : 0;
    double gap = from_half(below | 1, is_brain) - from_half(below & ~1U, is_brain);
    double excess = magnitude - from_half(below, is_brain);
    return (below + (2 * excess > gap || (2 * excess == gap && below % 2))) |
           (__builtin_signbit(real) ? 0x8000 : 0);
}

static double as_real(u16 bits, struct type type)
{
    union number number = {bits};
    return type.bits == 16   ? from_half((uint16_t)bits, type.is_brain)
           : type.bits == 32 ? number.f32
                             : number.f64;
}

static u16 from_real(double real, struct type type)
{
    union number number = {0};
    if (type.bits == 16)
        return to_half(real, type.is_brain);
    if (type.bits == 32)
        number.f32 = (float)real;
    else
        number.f64 = real;
    return number.bits;
}

static bool holds(const struct instruction *at, bool is_equal, bool is_less)
{
    return is_equal  ? HAS(at, eq) || HAS(at, le) || HAS(at, ge)
           : is_less ? HAS(at, ne) || HAS(at, le) || HAS(at, lt)
                     : HAS(at, ne) || HAS(at, ge) || HAS(at, gt);
}

static u16 compute_real(const struct instruction *at, enum opcode opcode, const u16 sources[4])
{
    double a = as_real(sources[0], at->type);
    double b = as_real(sources[1], at->type);
    if (HAS(at, NaN) && __builtin_isunordered(a, b))
        return INT32_MAX;
    switch (opcode) {
    case OP_add: return from_real(a + b, at->type);
    case OP_sub: return from_real(a - b, at->type);
    case OP_fma: return from_real(a * b + as_real(sources[2], at->type), at->type);
    case OP_neg: return from_real(-a, at->type);
    case OP_min: return from_real(a < b || __builtin_isnan(b) ? a : b, at->type);
    case OP_max: return from_real(a > b || __builtin_isnan(b) ? a : b, at->type);
    case OP_setp:
        return __builtin_isunordered(a, b) ? at->is_true_of_nan : holds(at, a == b, a < b);
    default: reject("unknown instruction %s", at->text);
    }
}

static u16 convert(const struct instruction *at, u16 source)
{
    if (at->source_type.is_float && at->type.is_float)
        return from_real(as_real(source, at->source_type), at->type);
    if (at->source_type.is_float)
        reject("unknown instruction %s", at->text);
    source = extend(source, at->source_type);
    return at->type.is_float ? from_real((double)(__int128)source, at->type)
                             : extend(source, at->type);
}

static u16 permute(uint64_t bytes, u16 selectors)
{
    uint32_t result = 0;
    for (int i = 0; i < 4; i++, selectors >>= 4) {
        uint8_t byte = (uint8_t)(bytes >> 8 * (selectors & 7));
        result |= (uint32_t)(selectors & 8 ? (byte & 0x80 ? 0xff : 0) : byte) << 8 * i;
    }
    return result;
}

static u16 compute_integer(const struct instruction *at, enum opcode opcode, const u16 sources[4])
{
    unsigned bits = at->type.bits;
    u16 a = extend(sources[0], at->type);
    u16 b = extend(sources[1], at->type);
    u16 c = sources[2];
    bool is_less = at->type.is_signed ? (__int128)a < (__int128)b : a < b;
    unsigned shift = (uint32_t)sources[1] < bits ? (unsigned)sources[1] : bits;
    switch (opcode) {
    case OP_add: return a + b;
    case OP_mul: return a * b >> (HAS(at, hi) ? bits : 0);
    case OP_mad: return (a * b >> (HAS(at, hi) ? bits : 0)) + c;
    case OP_div: return b ? (u16)((__int128)a / (__int128)b) : ~b;
    case OP_rem: return b ? (u16)((__int128)a % (__int128)b) : ~b;
    case OP_neg: return -a;
    case OP_min: return is_less ? a : b;
    case OP_max: return is_less ? b : a;
    case OP_and: return a & b;
    case OP_or: return a | b;
    case OP_xor: return a ^ b;
    case OP_not: return ~a;
    case OP_shl: return a << shift;
    case OP_shr: return a >> shift;
    case OP_shf: return (b << 32 | a) >> (HAS(at, l) ? 32 - (c & 31) : c & 31);
    case OP_bfe:
        return extend(a >> shift,
                      (struct type){.bits = (uint8_t)c, .is_signed = at->type.is_signed});
    case OP_bfi: {
        u16 field = narrow(~(u16)0, (uint8_t)sources[3]) << (uint8_t)c;
        return (b & ~field) | (a << (uint8_t)c & field);
    }
    case OP_prmt: return permute((uint64_t)(b << 32 | a), c);
    case OP_exch: return b;
    case OP_cas: return a == b ? c : a;
    case OP_setp: return holds(at, a == b, is_less);
    default: reject("unknown instruction %s", at->text);
    }
}

u16 compute(const struct instruction *at, enum opcode opcode, const u16 sources[4])
{
    unsigned bits = at->type.bits;
    if (opcode == OP_selp)
        return sources[2] & 1 ? sources[0] : sources[1];
    if (opcode == OP_cvt)
        return convert(at, sources[0]);
    if (at->type.is_float)
        return compute_real(at, opcode, sources);
    u16 result = compute_integer(at, opcode, sources);
    if (!at->type.is_pair)
        return result;
    const u16 upper[4] = {sources[0] >> bits, sources[1] >> bits};
    return narrow(result, bits) | compute_integer(at, opcode, upper) << bits;
}
