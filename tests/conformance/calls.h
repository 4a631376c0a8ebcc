/* Every sized entry point behind one signature, with what the model expects of it. */
#ifndef TESTS_CONFORMANCE_CALLS_H
#define TESTS_CONFORMANCE_CALLS_H

#include "support/abi.h"

enum effect {
    EFFECT_keep,
    EFFECT_replace,
    EFFECT_compare,
    EFFECT_clear,
    EFFECT_set_flag,
    EFFECT_add,
    EFFECT_sub,
    EFFECT_and,
    EFFECT_or,
    EFFECT_xor,
    EFFECT_nand,
    EFFECT_max,
    EFFECT_min,
    EFFECT_umax,
    EFFECT_umin
};

/* What GCC's inline test-and-set stores. */
#if defined(__sparc__)
enum { SET_FLAG = 0xff };
#elif defined(__m68k__) || defined(__sh__)
enum { SET_FLAG = 0x80 };
#else
enum { SET_FLAG = 1 };
#endif
#ifndef __clang__
_Static_assert(SET_FLAG == __GCC_ATOMIC_TEST_AND_SET_TRUEVAL, "GCC disagrees");
#endif

enum reply { ANSWER_NOTHING, ANSWER_OLD, ANSWER_NEW, ANSWER_MATCHED, ANSWER_WAS_SET };

struct arguments {
    void *object;
    widest operand;
    widest expected;
    void *expected_buffer; /* holds `expected` too, for the calls that take a pointer */
    int model;
    int failure_model;
    uintptr_t stray_bits; /* passed above the width of `operand` and `expected` */
};

struct sized_call {
    const char *name;
    widest (*call)(const struct arguments *arguments);
    unsigned char width;
    unsigned char effect;
    unsigned char answer;
    bool takes_order;
};

/* The model: what an object that held `old` holds afterwards. Bits above `width` are junk. */
widest predict(enum effect effect, size_t width, widest old, const struct arguments *a);

extern const struct sized_call sized_calls[];
extern const size_t sized_call_count;

#endif
