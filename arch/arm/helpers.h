/*
 * Linux's user helpers, which GCC's inline code for ARMv5 calls too. Each compare-and-swap fences
 * by itself, so these functions serve every order with one call. They never back off: Linux runs
 * such CPUs singly, so the thread that won is not running.
 */
#ifndef ATOMRT_ARCH_ARM_HELPERS_H
#define ATOMRT_ARCH_ARM_HELPERS_H

#include "base/operation.h"
#include "base/subword.h"

#define HELPER_VERSION (*(const volatile int32_t *)0xffff0ffc)
#define helper_barrier ((void (*)(void))0xffff0fa0)

/* These return 0 on success, and do not say what they saw. */
#define helper_cas_32 ((int (*)(uint32_t, uint32_t, void *))0xffff0fc0)
#define helper_cas_64 ((int (*)(const uint64_t *, const uint64_t *, void *))0xffff0f60)

enum { FIRST_VERSION_WITH_CAS_64 = 5 };

/* A plain read of 8 bytes can tear, so it counts only once the helper has found it unchanged. */
INLINE uint64_t helper_load_pair(void *object)
{
    uint64_t seen;
    do
        seen = read_once(8, object);
    while (UNLIKELY(helper_cas_64(&seen, &seen, object)));
    return seen;
}

INLINE bool helper_replaces_part(uint32_t word, struct subword part, wide_int value)
{
    return LIKELY(helper_cas_32(word, with_subword(word, part, (uint32_t)value), part.word) == 0);
}

/* Returns the old value. */
INLINE wide_int helper_update(enum operation operation, size_t width, void *object,
                              wide_int operand)
{
    if (width == 8) {
        uint64_t old;
        uint64_t next;
        do {
            old = read_once(8, object);
            next = apply(operation, 8, old, operand);
        } while (UNLIKELY(helper_cas_64(&old, &next, object)));
        return old;
    }
    struct subword part = subword_of(width, object);
    uint32_t word;
    do
        word = (uint32_t)read_once(4, part.word);
    while (!helper_replaces_part(word, part,
                                 apply(operation, width, subword_in(word, part), operand)));
    return subword_in(word, part);
}

/* A strong compare-and-swap. */
INLINE bool helper_cas(size_t width, void *object, wide_int *expected, wide_int desired)
{
    while (width == 8) {
        uint64_t seen = read_once(8, object);
        if (LIKELY(seen == *expected)) {
            if (LIKELY(helper_cas_64(&seen, &desired, object) == 0))
                return true;
        } else if (LIKELY(helper_cas_64(&seen, &seen, object) == 0)) {
            *expected = seen;
            return false;
        }
    }
    struct subword part = subword_of(width, object);
    for (;;) {
        uint32_t word = (uint32_t)read_once(4, part.word);
        if (UNLIKELY(subword_in(word, part) != *expected)) {
            helper_barrier();
            *expected = subword_in(word, part);
            return false;
        }
        if (helper_replaces_part(word, part, desired))
            return true;
    }
}

#endif
