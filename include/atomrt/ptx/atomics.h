/*
 * PTX's atomic instructions with an order and a scope. See atomrt_ptx(3). Operations, types, orders
 * and scopes are bare words:
 *
 *     unsigned old = ATOMRT_PTX_ATOM(add, u32, acq_rel, gpu, &counter, 1);
 *
 * The address is generic and naturally aligned, and leads to global or shared memory. It points to
 * something as wide as the type, or to void or char.
 */
#ifndef ATOMRT_PTX_ATOMICS_H
#define ATOMRT_PTX_ATOMICS_H

#include "../detail/ptx_operands.h"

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
    ATOMRT_PTX_COMPARES_ = 32
};

#define ATOMRT_PTX_CHECK_UPDATE_(offered, operation, name, suffix, since) \
    ATOMRT_PTX_REQUIRE_((offered) & (operation), \
                        "PTX has no atomic " name suffix ": add takes u32, s32, u64 and floats; " \
                        "min and max u32, s32, u64, s64; and, or, xor b32, b64; inc and dec u32; " \
                        "exch b32, b64, b128; cas those and b16"); \
    ATOMRT_PTX_REQUIRE_(ATOMRT_PTX_ARCH_ >= (since), "updating " suffix " needs sm_90 or later")

/* A b type loads an integer whatever the object is. Only f16 and its kin take the object's type. */
#define ATOMRT_PTX_LOAD_(type, form, held, reg, moved, suffix, offered, since, order, reading, \
                         writing, updating, scope_since, scope, address) \
    ATOMRT_PTX_BLOCK_({ \
        ATOMRT_PTX_CHECK_SCOPE_(scope_since); \
        ATOMRT_PTX_REQUIRE_(!((order)&ATOMRT_PTX_RELEASES_), "a load cannot release"); \
        ATOMRT_PTX_ADDRESS_(type, const volatile, address); \
        held atomrt_register_; \
        ATOMRT_PTX_LEADING_FENCE_(order, scope); \
        ATOMRT_ASM_ volatile("ld" reading scope moved " %0, [%1];" \
                             : "=" reg(atomrt_register_) \
                             : "l"(atomrt_address_) \
                             : "memory"); \
        type atomrt_old_ = (type)atomrt_register_; \
        ATOMRT_PTX_YIELD_ ATOMRT_PTX_CAST_( \
            atomrt_object_, \
            (form) >= ATOMRT_PTX_F16_ && ATOMRT_PTX_BY_BITS_(form, atomrt_object_), atomrt_old_); \
    })

#define ATOMRT_PTX_WRITE_(instruction, type, form, held, reg, order, scope_since, scope, address, \
                          value) \
    ATOMRT_PTX_CHECK_SCOPE_(scope_since); \
    ATOMRT_PTX_ADDRESS_(type, volatile, address); \
    ATOMRT_PTX_OPERAND_(type, form, held, atomrt_value_, value); \
    ATOMRT_PTX_LEADING_FENCE_(order, scope); \
    ATOMRT_ASM_ volatile(instruction " [%0], %1;" \
                         : \
                         : "l"(atomrt_address_), reg(atomrt_value_) \
                         : "memory")

#define ATOMRT_PTX_STORE_(type, form, held, reg, moved, suffix, offered, since, order, reading, \
                          writing, updating, scope_since, scope, address, value) \
    ATOMRT_PTX_BLOCK_({ \
        ATOMRT_PTX_REQUIRE_(!((order)&ATOMRT_PTX_ACQUIRES_), "a store cannot acquire"); \
        ATOMRT_PTX_WRITE_("st" writing scope moved, type, form, held, reg, order, scope_since, \
                          scope, address, value); \
    })

#define ATOMRT_PTX_RED_(type, form, held, reg, moved, suffix, offered, since, order, reading, \
                        writing, updating, scope_since, scope, operation, name, address, value) \
    ATOMRT_PTX_BLOCK_({ \
        ATOMRT_PTX_REQUIRE_((operation) != ATOMRT_PTX_OPERATION_exch, \
                            "red has no exch; use ATOMRT_PTX_STORE"); \
        ATOMRT_PTX_REQUIRE_( \
            !((order) & ~ATOMRT_PTX_RELEASES_), \
            "red cannot acquire, so it is relaxed or release; use ATOMRT_PTX_ATOM"); \
        ATOMRT_PTX_CHECK_UPDATE_(offered, operation, name, suffix, since); \
        ATOMRT_PTX_WRITE_("red" writing scope name suffix, type, form, held, reg, order, \
                          scope_since, scope, address, value); \
    })

#define ATOMRT_PTX_ATOM_(type, form, held, reg, moved, suffix, offered, since, order, reading, \
                         writing, updating, scope_since, scope, operation, name, address, value) \
    ATOMRT_PTX_BLOCK_({ \
        ATOMRT_PTX_CHECK_SCOPE_(scope_since); \
        ATOMRT_PTX_CHECK_UPDATE_(offered, operation, name, suffix, since); \
        ATOMRT_PTX_ADDRESS_(type, volatile, address); \
        ATOMRT_PTX_OPERAND_(type, form, held, atomrt_value_, value); \
        held atomrt_old_; \
        ATOMRT_PTX_LEADING_FENCE_(order, scope); \
        ATOMRT_ASM_ volatile("atom" updating scope name suffix " %0, [%1], %2;" \
                             : "=" reg(atomrt_old_) \
                             : "l"(atomrt_address_), reg(atomrt_value_) \
                             : "memory"); \
        ATOMRT_PTX_YIELD_ ATOMRT_PTX_RESULT_(form); \
    })

#define ATOMRT_PTX_CAS_(type, form, held, reg, moved, suffix, offered, since, order, reading, \
                        writing, updating, scope_since, scope, address, expected, desired) \
    ATOMRT_PTX_BLOCK_({ \
        ATOMRT_PTX_CHECK_SCOPE_(scope_since); \
        ATOMRT_PTX_CHECK_UPDATE_(offered, ATOMRT_PTX_COMPARES_, ".cas", suffix, since); \
        ATOMRT_PTX_ADDRESS_(type, volatile, address); \
        ATOMRT_PTX_OPERAND_(type, form, held, atomrt_expected_, expected); \
        ATOMRT_PTX_OPERAND_(type, form, held, atomrt_value_, desired); \
        held atomrt_old_; \
        ATOMRT_PTX_LEADING_FENCE_(order, scope); \
        ATOMRT_ASM_ volatile("atom" updating scope ".cas" suffix " %0, [%1], %2, %3;" \
                             : "=" reg(atomrt_old_) \
                             : "l"(atomrt_address_), reg(atomrt_expected_), reg(atomrt_value_) \
                             : "memory"); \
        ATOMRT_PTX_YIELD_ ATOMRT_PTX_RESULT_(form); \
    })

#endif
