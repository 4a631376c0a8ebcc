#include "calls.h"

#define PASS(N, value) ((passed##N)(value) | (a->stray_bits & ~(passed##N)(u##N) - 1))
#define OPERAND(N) a->object, PASS(N, a->operand)

/* X(width, function, effect, answer, takes an order, expression) */
#define LIB_FETCH(X, N, op) \
    X(N, lib_fetch_##op##_##N, op, OLD, true, lib_fetch_##op##_##N(OPERAND(N), a->model))
#define LIB_BOTH(X, N, op) \
    X(N, lib_##op##_fetch_##N, op, NEW, true, lib_##op##_fetch_##N(OPERAND(N), a->model)) \
    LIB_FETCH(X, N, op)
#define SYNC_FETCH(X, N, op) \
    X(N, sync_fetch_##op##_##N, op, OLD, false, sync_fetch_##op##_##N(OPERAND(N)))
#define SYNC_BOTH(X, N, op) \
    X(N, sync_##op##_fetch_##N, op, NEW, false, sync_##op##_fetch_##N(OPERAND(N))) \
    SYNC_FETCH(X, N, op)

#define ARITHMETIC_CALLS(X, N, BOTH) \
    BOTH(X, N, add) BOTH(X, N, sub) BOTH(X, N, and) BOTH(X, N, or) BOTH(X, N, xor) BOTH(X, N, nand)
#define UPDATES(X, N, BOTH, FETCH) \
    ARITHMETIC_CALLS(X, N, BOTH) \
    FETCH(X, N, max) FETCH(X, N, min) FETCH(X, N, umax) FETCH(X, N, umin)

#define LIB_CALLS(X, N) \
    X(N, lib_load_##N, keep, OLD, true, lib_load_##N(a->object, a->model)) \
    X(N, lib_store_##N, replace, NOTHING, true, (lib_store_##N(OPERAND(N), a->model), 0)) \
    X(N, lib_exchange_##N, replace, OLD, true, lib_exchange_##N(OPERAND(N), a->model)) \
    X(N, lib_cas_##N, compare, MATCHED, true, \
      lib_cas_##N(a->object, a->expected_buffer, PASS(N, a->operand), a->model, a->failure_model)) \
    X(N, lib_test_and_set_##N, set_flag, WAS_SET, true, lib_test_and_set_##N(a->object, a->model)) \
    UPDATES(X, N, LIB_BOTH, LIB_FETCH)

#define SYNC_CALLS(X, N) \
    X(N, sync_bool_cas_##N, compare, MATCHED, false, \
      sync_bool_cas_##N(a->object, PASS(N, a->expected), PASS(N, a->operand))) \
    X(N, sync_val_cas_##N, compare, OLD, false, \
      sync_val_cas_##N(a->object, PASS(N, a->expected), PASS(N, a->operand))) \
    X(N, sync_exchange_##N, replace, OLD, false, sync_exchange_##N(OPERAND(N))) \
    X(N, sync_release_##N, clear, NOTHING, false, (sync_release_##N(a->object), 0)) \
    UPDATES(X, N, SYNC_BOTH, SYNC_FETCH)

#define WRAPPER(N, function, effect, answer, takes_order, expression) \
    static widest call_##function(const struct arguments *a) \
    { \
        return (widest)(expression); \
    }
#define LIB_WRAPPERS(N) LIB_CALLS(WRAPPER, N)
#define SYNC_WRAPPERS(N) SYNC_CALLS(WRAPPER, N)
WIDTHS(LIB_WRAPPERS)
SYNC_WIDTHS(SYNC_WRAPPERS)

#define ROW(N, function, effect, answer, takes_order, expression) \
    {#function, call_##function, N, EFFECT_##effect, ANSWER_##answer, takes_order},
#define LIB_ROWS(N) LIB_CALLS(ROW, N)
#define SYNC_ROWS(N) SYNC_CALLS(ROW, N)
const struct sized_call sized_calls[] = {WIDTHS(LIB_ROWS) SYNC_WIDTHS(SYNC_ROWS)};
const size_t sized_call_count = COUNT(sized_calls);

widest predict(enum effect effect, size_t width, widest old, const struct arguments *a)
{
    bool old_is_negative = old >> (8 * width - 1);
    bool operand_is_negative = a->operand >> (8 * width - 1);
    bool old_is_less = old_is_negative == operand_is_negative ? old < a->operand : old_is_negative;
    switch (effect) {
    case EFFECT_replace: return a->operand;
    case EFFECT_compare: return old == a->expected ? a->operand : old;
    case EFFECT_clear: return 0;
    case EFFECT_set_flag: return SET_FLAG;
    case EFFECT_add: return old + a->operand;
    case EFFECT_sub: return old - a->operand;
    case EFFECT_and: return old & a->operand;
    case EFFECT_or: return old | a->operand;
    case EFFECT_xor: return old ^ a->operand;
    case EFFECT_nand: return ~old | ~a->operand;
    case EFFECT_max: return old_is_less ? a->operand : old;
    case EFFECT_min: return old_is_less ? old : a->operand;
    case EFFECT_umax: return old > a->operand ? old : a->operand;
    case EFFECT_umin: return old > a->operand ? a->operand : old;
    default: return old;
    }
}
