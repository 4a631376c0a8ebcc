/*
 * PTX's atomic instructions with an order and a scope, for device code in C, Clang CUDA or nvcc.
 * See atomrt_ptx(3). Operations, types, orders and scopes are bare words:
 *
 *     unsigned old = ATOMRT_PTX_ATOM(add, u32, acq_rel, gpu, &counter, 1);
 *
 * The address is generic and naturally aligned, and leads to global or shared memory.
 */
#ifndef ATOMRT_PTX_H
#define ATOMRT_PTX_H

#define ATOMRT_PTX_FENCE(order, scope) \
    ATOMRT_PTX_APPLY_(ATOMRT_PTX_FENCE_, ATOMRT_PTX_ORDER_##order, ATOMRT_PTX_SCOPE_##scope, \
                      "." #scope)

#define ATOMRT_PTX_LOAD(type, order, scope, address) \
    ATOMRT_PTX_APPLY_(ATOMRT_PTX_LOAD_, ATOMRT_PTX_TYPE_##type, ATOMRT_PTX_ORDER_##order, \
                      ATOMRT_PTX_SCOPE_##scope, "." #scope, address)

#define ATOMRT_PTX_STORE(type, order, scope, address, value) \
    ATOMRT_PTX_APPLY_(ATOMRT_PTX_STORE_, ATOMRT_PTX_TYPE_##type, ATOMRT_PTX_ORDER_##order, \
                      ATOMRT_PTX_SCOPE_##scope, "." #scope, address, value)

/* These two return the old value. */
#define ATOMRT_PTX_ATOM(operation, type, order, scope, address, value) \
    ATOMRT_PTX_APPLY_(ATOMRT_PTX_ATOM_, ATOMRT_PTX_TYPE_##type, ATOMRT_PTX_ORDER_##order, \
                      ATOMRT_PTX_SCOPE_##scope, "." #scope, ATOMRT_PTX_OPERATION_##operation, \
                      "." #operation, address, value)

#define ATOMRT_PTX_CAS(type, order, scope, address, expected, desired) \
    ATOMRT_PTX_APPLY_(ATOMRT_PTX_CAS_, ATOMRT_PTX_TYPE_##type, ATOMRT_PTX_ORDER_##order, \
                      ATOMRT_PTX_SCOPE_##scope, "." #scope, address, expected, desired)

/* An update that returns nothing, and so cannot acquire. */
#define ATOMRT_PTX_RED(operation, type, order, scope, address, value) \
    ATOMRT_PTX_APPLY_(ATOMRT_PTX_RED_, ATOMRT_PTX_TYPE_##type, ATOMRT_PTX_ORDER_##order, \
                      ATOMRT_PTX_SCOPE_##scope, "." #scope, ATOMRT_PTX_OPERATION_##operation, \
                      "." #operation, address, value)

/* The rest is not part of the interface. */

#ifdef __CUDA_ARCH__
#define ATOMRT_PTX_ARCH_ __CUDA_ARCH__
#else
#define ATOMRT_PTX_ARCH_ 9999 /* the host's pass over a CUDA file */
#endif

#if ATOMRT_PTX_ARCH_ < 700
#error "atomrt/ptx.h needs sm_70 or later: older GPUs have no memory orders"
#endif

enum {
    ATOMRT_PTX_OPERATION_add = 1,
    ATOMRT_PTX_OPERATION_and = 2,
    ATOMRT_PTX_OPERATION_or = 2,
    ATOMRT_PTX_OPERATION_xor = 2,
    ATOMRT_PTX_OPERATION_min = 4,
    ATOMRT_PTX_OPERATION_max = 4,
    ATOMRT_PTX_OPERATION_inc = 8,
    ATOMRT_PTX_OPERATION_dec = 8,
    ATOMRT_PTX_OPERATION_exch = 16,
    ATOMRT_PTX_COMPARES_ = 32,
    ATOMRT_PTX_MOVES_ = 64,

    ATOMRT_PTX_ACQUIRES_ = 1,
    ATOMRT_PTX_RELEASES_ = 2,
    ATOMRT_PTX_SEQ_CST_ = 4,

    /* The first architecture that has each. */
    ATOMRT_PTX_SCOPE_cta = 700,
    ATOMRT_PTX_SCOPE_cluster = 900,
    ATOMRT_PTX_SCOPE_gpu = 700,
    ATOMRT_PTX_SCOPE_sys = 700
};

/*
 * Each order, and its spelling on a read, a write and an update. No instruction takes seq_cst: it
 * is fence.sc and then the access's strongest order, which meets every edition of NVIDIA's atomics
 * ABI.
 */
#define ATOMRT_PTX_ORDER_relaxed 0, ".relaxed", ".relaxed", ".relaxed"
#define ATOMRT_PTX_ORDER_acquire 1, ".acquire", "", ".acquire"
#define ATOMRT_PTX_ORDER_release 2, "", ".release", ".release"
#define ATOMRT_PTX_ORDER_acq_rel 3, "", "", ".acq_rel"
#define ATOMRT_PTX_ORDER_seq_cst 4, ".acquire", ".release", ".acq_rel"

/*
 * C type, register type, constraint, suffix, the operations above, first architecture to update it.
 */
#define ATOMRT_PTX_TYPE_b8 unsigned char, unsigned short, "h", ".b8", 64, 700
#define ATOMRT_PTX_TYPE_b16 unsigned short, unsigned short, "h", ".b16", 32 | 64, 700
#define ATOMRT_PTX_TYPE_b32 unsigned, unsigned, "r", ".b32", 2 | 16 | 32 | 64, 700
#define ATOMRT_PTX_TYPE_b64 \
    unsigned long long, unsigned long long, "l", ".b64", 2 | 16 | 32 | 64, 700
#define ATOMRT_PTX_TYPE_b128 unsigned __int128, unsigned __int128, "q", ".b128", 16 | 32 | 64, 900
#define ATOMRT_PTX_TYPE_u32 unsigned, unsigned, "r", ".u32", 1 | 4 | 8 | 64, 700
#define ATOMRT_PTX_TYPE_s32 int, int, "r", ".s32", 1 | 4 | 64, 700
#define ATOMRT_PTX_TYPE_u64 unsigned long long, unsigned long long, "l", ".u64", 1 | 4 | 64, 700
#define ATOMRT_PTX_TYPE_s64 long long, long long, "l", ".s64", 4 | 64, 700
#define ATOMRT_PTX_TYPE_f32 float, float, "f", ".f32", 1 | 64, 700
#define ATOMRT_PTX_TYPE_f64 double, double, "d", ".f64", 1 | 64, 700
#define ATOMRT_PTX_TYPE_f16 unsigned short, unsigned short, "h", ".noftz.f16", 1, 700
#define ATOMRT_PTX_TYPE_f16x2 unsigned, unsigned, "r", ".noftz.f16x2", 1, 700
#define ATOMRT_PTX_TYPE_bf16 unsigned short, unsigned short, "h", ".noftz.bf16", 1, 900
#define ATOMRT_PTX_TYPE_bf16x2 unsigned, unsigned, "r", ".noftz.bf16x2", 1, 900

#define ATOMRT_PTX_APPLY_(macro, ...) macro(__VA_ARGS__)

#ifdef __cplusplus
#define ATOMRT_PTX_REQUIRE_(condition, why) static_assert((condition) != 0, why)
#else
#define ATOMRT_PTX_REQUIRE_(condition, why) _Static_assert((condition) != 0, why)
#endif

#define ATOMRT_PTX_CHECK_SCOPE_(since) \
    ATOMRT_PTX_REQUIRE_(ATOMRT_PTX_ARCH_ >= (since), "cluster scope needs sm_90 or later")

#define ATOMRT_PTX_CHECK_UPDATE_(offered, operation, name, suffix, since) \
    ATOMRT_PTX_REQUIRE_((offered) & (operation), \
                        "PTX has no atomic " name suffix ": add takes u32, s32, u64 and floats; " \
                        "min and max u32, s32, u64, s64; and, or, xor b32, b64; inc and dec u32; " \
                        "exch b32, b64, b128; cas those and b16"); \
    ATOMRT_PTX_REQUIRE_(ATOMRT_PTX_ARCH_ >= (since), "updating " suffix " needs sm_90 or later")

#define ATOMRT_PTX_LEADING_FENCE_(order, scope) \
    if ((order) == ATOMRT_PTX_SEQ_CST_) \
    __asm__ volatile("fence.sc" scope ";" ::: "memory")

#define ATOMRT_PTX_FENCE_(order, reading, writing, updating, scope_since, scope) \
    __extension__({ \
        ATOMRT_PTX_CHECK_SCOPE_(scope_since); \
        ATOMRT_PTX_LEADING_FENCE_(order, scope); \
        if ((order) & (ATOMRT_PTX_ACQUIRES_ | ATOMRT_PTX_RELEASES_)) \
            __asm__ volatile("fence.acq_rel" scope ";" ::: "memory"); \
    })

#define ATOMRT_PTX_LOAD_(type, held, reg, suffix, offered, since, order, reading, writing, \
                         updating, scope_since, scope, address) \
    __extension__({ \
        ATOMRT_PTX_CHECK_SCOPE_(scope_since); \
        ATOMRT_PTX_REQUIRE_((offered)&ATOMRT_PTX_MOVES_, \
                            "load half-precision values as b16 or b32"); \
        ATOMRT_PTX_REQUIRE_(!((order)&ATOMRT_PTX_RELEASES_), "a load cannot release"); \
        const volatile void *atomrt_address_ = (address); \
        held atomrt_old_; \
        ATOMRT_PTX_LEADING_FENCE_(order, scope); \
        __asm__ volatile("ld" reading scope suffix " %0, [%1];" \
                         : "=" reg(atomrt_old_) \
                         : "l"(atomrt_address_) \
                         : "memory"); \
        (type) atomrt_old_; \
    })

#define ATOMRT_PTX_WRITE_(instruction, held, reg, order, scope_since, scope, address, value) \
    ATOMRT_PTX_CHECK_SCOPE_(scope_since); \
    volatile void *atomrt_address_ = (address); \
    held atomrt_value_ = (value); \
    ATOMRT_PTX_LEADING_FENCE_(order, scope); \
    __asm__ volatile(instruction " [%0], %1;" ::"l"(atomrt_address_), reg(atomrt_value_) \
                     : "memor" \
                       "y")

#define ATOMRT_PTX_STORE_(type, held, reg, suffix, offered, since, order, reading, writing, \
                          updating, scope_since, scope, address, value) \
    __extension__({ \
        ATOMRT_PTX_REQUIRE_((offered)&ATOMRT_PTX_MOVES_, \
                            "store half-precision values as b16 or b32"); \
        ATOMRT_PTX_REQUIRE_(!((order)&ATOMRT_PTX_ACQUIRES_), "a store cannot acquire"); \
        ATOMRT_PTX_WRITE_("st" writing scope suffix, held, reg, order, scope_since, scope, \
                          address, value); \
    })

#define ATOMRT_PTX_RED_(type, held, reg, suffix, offered, since, order, reading, writing, \
                        updating, scope_since, scope, operation, name, address, value) \
    __extension__({ \
        ATOMRT_PTX_REQUIRE_((operation) != ATOMRT_PTX_OPERATION_exch, \
                            "red has no exch; use ATOMRT_PTX_STORE"); \
        ATOMRT_PTX_REQUIRE_( \
            !((order) & ~ATOMRT_PTX_RELEASES_), \
            "red cannot acquire, so it is relaxed or release; use ATOMRT_PTX_ATOM"); \
        ATOMRT_PTX_CHECK_UPDATE_(offered, operation, name, suffix, since); \
        ATOMRT_PTX_WRITE_("red" writing scope name suffix, held, reg, order, scope_since, scope, \
                          address, value); \
    })

#define ATOMRT_PTX_ATOM_(type, held, reg, suffix, offered, since, order, reading, writing, \
                         updating, scope_since, scope, operation, name, address, value) \
    __extension__({ \
        ATOMRT_PTX_CHECK_SCOPE_(scope_since); \
        ATOMRT_PTX_CHECK_UPDATE_(offered, operation, name, suffix, since); \
        volatile void *atomrt_address_ = (address); \
        held atomrt_value_ = (value); \
        held atomrt_old_; \
        ATOMRT_PTX_LEADING_FENCE_(order, scope); \
        __asm__ volatile("atom" updating scope name suffix " %0, [%1], %2;" \
                         : "=" reg(atomrt_old_) \
                         : "l"(atomrt_address_), reg(atomrt_value_) \
                         : "memory"); \
        atomrt_old_; \
    })

#define ATOMRT_PTX_CAS_(type, held, reg, suffix, offered, since, order, reading, writing, \
                        updating, scope_since, scope, address, expected, desired) \
    __extension__({ \
        ATOMRT_PTX_CHECK_SCOPE_(scope_since); \
        ATOMRT_PTX_CHECK_UPDATE_(offered, ATOMRT_PTX_COMPARES_, ".cas", suffix, since); \
        volatile void *atomrt_address_ = (address); \
        held atomrt_expected_ = (expected); \
        held atomrt_value_ = (desired); \
        held atomrt_old_; \
        ATOMRT_PTX_LEADING_FENCE_(order, scope); \
        __asm__ volatile("atom" updating scope ".cas" suffix " %0, [%1], %2, %3;" \
                         : "=" reg(atomrt_old_) \
                         : "l"(atomrt_address_), reg(atomrt_expected_), reg(atomrt_value_) \
                         : "memory"); \
        atomrt_old_; \
    })

#endif
