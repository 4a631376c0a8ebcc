/*
 * NVIDIA GPUs from sm_75, as NVIDIA's atomics ABI maps them. Every primitive is inline PTX, because
 * Clang 22 drops the order and the scope of its own read-modify-writes.
 *
 * Aligned widths are native, 16 bytes from sm_90. Before that even their loads lock, or they could
 * see half of a locked update. Bytes and halfwords are updated through the word around them.
 * Nothing is widened: the rest takes a lock in lock.c.
 *
 * Atomic instructions may not address a thread's stack or constant memory. No other thread can
 * change those, so plain accesses serve, and no lock is taken.
 */
#ifndef ATOMRT_ARCH_NVPTX_PORT_H
#define ATOMRT_ARCH_NVPTX_PORT_H

#include "atomrt/detail/lock.h"
#include "base/port_terms.h"
#include "base/subword.h"

#define PORT_NAME "nvptx"
#define PORT_HAS_UPDATE
#define PORT_HAS_DELAY
#define PORT_HAS_SECTION
#define PORT_HAS_TYPED_CALLS

#if __CUDA_ARCH__ >= 900
#define PAIR_WIDTH 16
#define FROM_SM_90(...) __VA_ARGS__
#else
#define PAIR_WIDTH 0
#define FROM_SM_90(...)
#endif

/* The extra step lets ATOMRT_CUDA_SCOPE expand. */
#define PTX(name, ...) ATOMRT_PTX_##name(__VA_ARGS__)
#define FENCE(order) PTX(FENCE, order, ATOMRT_CUDA_SCOPE)
#define LOAD_AS(type, order) PTX(LOAD, type, order, ATOMRT_CUDA_SCOPE, object)
#define STORE_AS(type, order) PTX(STORE, type, order, ATOMRT_CUDA_SCOPE, object, desired)
#define CAS_AS(type, order) PTX(CAS, type, order, ATOMRT_CUDA_SCOPE, object, expected, desired)
#define ATOM_AS(name, type, order) PTX(ATOM, name, type, order, ATOMRT_CUDA_SCOPE, object, operand)

#define BY_ORDER(EMIT, ...) \
    (order == ORDER_RELAXED   ? EMIT(__VA_ARGS__, relaxed) \
     : order == ORDER_ACQUIRE ? EMIT(__VA_ARGS__, acquire) \
     : order == ORDER_RELEASE ? EMIT(__VA_ARGS__, release) \
     : order == ORDER_ACQ_REL ? EMIT(__VA_ARGS__, acq_rel) \
                              : EMIT(__VA_ARGS__, seq_cst))

#define EACH_MOVE(X) X(1, b8) X(2, b16) X(4, b32) X(8, b64) FROM_SM_90(X(16, b128))

INLINE struct widths port_widths(void)
{
    return (struct widths){.native = 1 | 2 | 4 | 8 | PAIR_WIDTH};
}

INLINE bool is_on_stack(const void *object)
{
    return UNLIKELY(__nvvm_isspacep_local(object));
}

INLINE void port_fence(enum order order)
{
    if (order == ORDER_SEQ_CST)
        FENCE(seq_cst);
    else if (order != ORDER_RELAXED)
        FENCE(acq_rel);
}

INLINE wide_int port_load(size_t width, void *object, enum order order)
{
    if (UNLIKELY(atomrt_is_private_(object)))
        return read_once(width, object);
#define CASE(N, type) \
    if (width == (N)) \
        return order == ORDER_RELAXED   ? LOAD_AS(type, relaxed) \
               : order == ORDER_ACQUIRE ? LOAD_AS(type, acquire) \
                                        : LOAD_AS(type, seq_cst);
    EACH_MOVE(CASE)
#undef CASE
    __builtin_unreachable();
}

INLINE void port_store(size_t width, void *object, wide_int desired, enum order order)
{
    if (is_on_stack(object)) {
        write_once(width, object, desired);
        return;
    }
#define CASE(N, type) \
    if (width == (N)) \
        order == ORDER_RELAXED   ? STORE_AS(type, relaxed) \
        : order == ORDER_RELEASE ? STORE_AS(type, release) \
                                 : STORE_AS(type, seq_cst);
    EACH_MOVE(CASE)
#undef CASE
}

INLINE void port_delay(unsigned pauses)
{
    enum { PAUSE_NS = 20 };
    __asm__ volatile("nanosleep.u32 %0;" ::"r"(pauses * PAUSE_NS));
}

/* These return what they saw. */
INLINE wide_int whole_cas(size_t width, void *object, wide_int expected, wide_int desired,
                          enum order order)
{
    FROM_SM_90(if (width == 16) return BY_ORDER(CAS_AS, b128);)
    return width == 8 ? BY_ORDER(CAS_AS, b64) : BY_ORDER(CAS_AS, b32);
}

/*
 * The first read only guesses the neighbours. A mismatch is left to the CAS, which has the order.
 */
INLINE uint32_t subword_cas(struct subword part, uint32_t expected, uint32_t desired,
                            enum order order)
{
    uint32_t word = (uint32_t)port_load(4, part.word, ORDER_RELAXED);
    for (unsigned losses = 0;; losses++) {
        uint32_t neighbours = word & ~part.mask;
        uint32_t assumed = neighbours | expected << part.shift;
        word =
            (uint32_t)whole_cas(4, part.word, assumed, neighbours | desired << part.shift, order);
        if (word == assumed || (word ^ assumed) & part.mask)
            return (word & part.mask) >> part.shift;
        if (pauses_after(losses)) {
            port_delay(pauses_after(losses));
            word = (uint32_t)port_load(4, part.word, ORDER_RELAXED);
        }
    }
}

INLINE bool port_compare_exchange(size_t width, void *object, wide_int *expected, wide_int desired,
                                  enum order order)
{
    wide_int wanted = *expected;
    if (is_on_stack(object)) {
        *expected = read_once(width, object);
        if (*expected == wanted)
            write_once(width, object, desired);
    } else if (width < 4) {
        *expected =
            subword_cas(subword_of(width, object), (uint32_t)wanted, (uint32_t)desired, order);
    } else {
        *expected = whole_cas(width, object, wanted, desired, order);
    }
    return *expected == wanted;
}

// NOLINTNEXTLINE(readability-function-size): a table, of which each caller keeps one row
INLINE bool port_update(enum operation operation, size_t width, void *object, wide_int operand,
                        enum order order, wide_int *old)
{
    if (is_on_stack(object))
        return false;
    if (operation == OP_SUB) {
        operation = OP_ADD;
        operand = -operand;
    }
#define CASE(N, code, name, type) \
    if (width == (N) && operation == (code)) { \
        *old = (uint##N)BY_ORDER(ATOM_AS, name, type); \
        return true; \
    }
#define WORD(N, bits) \
    CASE(N, OP_SWAP, exch, b##bits) \
    CASE(N, OP_ADD, add, u##bits) \
    CASE(N, OP_AND, and, b##bits) \
    CASE(N, OP_OR, or, b##bits) \
    CASE(N, OP_XOR, xor, b##bits) \
    CASE(N, OP_MAX, max, s##bits) \
    CASE(N, OP_MIN, min, s##bits) \
    CASE(N, OP_UMAX, max, u##bits) \
    CASE(N, OP_UMIN, min, u##bits)
    WORD(4, 32)
    WORD(8, 64)
    FROM_SM_90(CASE(16, OP_SWAP, exch, b128))
#undef WORD
#undef CASE
    return false;
}

#define SPANS_DOMAINS_gpu false
#define SPANS_DOMAINS_sys true
#define SPANS_DOMAINS_AT(scope) SPANS_DOMAINS_##scope
#define SPANS_DOMAINS ATOMRT_PTX_APPLY_(SPANS_DOMAINS_AT, ATOMRT_CUDA_SCOPE)

/* Returns null if the object needs no lock. */
HIDDEN uint32_t *atomrt_nvptx_lock_of(const void *object);

#define PORT_IN_TURN(object, order, ...) \
    ATOMRT_IN_TURN_(atomrt_nvptx_lock_of(object), (order) == ORDER_SEQ_CST, SPANS_DOMAINS, \
                    __VA_ARGS__)

#endif
