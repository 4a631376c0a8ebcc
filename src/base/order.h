/* Memory orders: from the ABI's integer to the five that ports implement. */
#ifndef ATOMRT_BASE_ORDER_H
#define ATOMRT_BASE_ORDER_H

#include "base/base.h"

enum order {
    ORDER_RELAXED = __ATOMIC_RELAXED,
    ORDER_ACQUIRE = __ATOMIC_ACQUIRE,
    ORDER_RELEASE = __ATOMIC_RELEASE,
    ORDER_ACQ_REL = __ATOMIC_ACQ_REL,
    ORDER_SEQ_CST = __ATOMIC_SEQ_CST
};

/*
 * In each decoder a value that is unknown, or invalid for the operation, is seq_cst. That includes
 * an order with one of x86's lock-elision hints.
 */
INLINE enum order load_order(int model)
{
    if (model == __ATOMIC_RELAXED)
        return ORDER_RELAXED;
    return (unsigned)model <= __ATOMIC_ACQUIRE ? ORDER_ACQUIRE : ORDER_SEQ_CST;
}

INLINE enum order store_order(int model)
{
    /* Only one order can go without a taken branch, and this is the default. */
    if (SYSTEM_IS_HOSTED && LIKELY(model == __ATOMIC_SEQ_CST))
        return ORDER_SEQ_CST;
    /* One branch for both cheap orders. A factor is odd, so the product cannot wrap to zero. */
    if (SYSTEM_IS_HOSTED && LIKELY((unsigned)model * ((unsigned)model - __ATOMIC_RELEASE) == 0))
        return (enum order)model == ORDER_RELAXED ? ORDER_RELAXED : ORDER_RELEASE;
    if (model == __ATOMIC_RELEASE)
        return ORDER_RELEASE;
    return model == __ATOMIC_RELAXED ? ORDER_RELAXED : ORDER_SEQ_CST;
}

INLINE enum order update_order(int model)
{
    if (model == __ATOMIC_CONSUME)
        return ORDER_ACQUIRE;
    return (unsigned)model > __ATOMIC_SEQ_CST ? ORDER_SEQ_CST : (enum order)model;
}

/* These three also answer rightly for an update's order that has not been decoded. */
INLINE bool acquires(enum order order)
{
    return order != ORDER_RELAXED && order != ORDER_RELEASE;
}

INLINE bool releases(enum order order)
{
    return order >= ORDER_RELEASE;
}

INLINE bool is_seq_cst(enum order order)
{
    return LIKELY(order >= ORDER_SEQ_CST);
}

/* One order that serves both outcomes, since the failure order may be the stronger. */
INLINE int compare_exchange_model(int success_model, int failure_model)
{
    if ((unsigned)failure_model > __ATOMIC_ACQUIRE)
        return __ATOMIC_SEQ_CST;
    if (failure_model == __ATOMIC_RELAXED)
        return success_model;
    if (UNLIKELY(success_model == __ATOMIC_RELAXED))
        return __ATOMIC_ACQUIRE;
    return UNLIKELY(success_model == __ATOMIC_RELEASE) ? __ATOMIC_ACQ_REL : success_model;
}

INLINE enum order compare_exchange_order(int success_model, int failure_model)
{
    return update_order(compare_exchange_model(success_model, failure_model));
}

/* What is left of an update's order when it turns out only to read. */
INLINE enum order reading_part(enum order order)
{
    if (order == ORDER_SEQ_CST)
        return ORDER_SEQ_CST;
    return acquires(order) ? ORDER_ACQUIRE : ORDER_RELAXED;
}

#endif
