/* The exported symbols under other C names, so that no compiler can inline a test away. */
#ifndef TESTS_ABI_H
#define TESTS_ABI_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef uint8_t u1;
typedef uint16_t u2;
typedef uint32_t u4;
typedef uint64_t u8;
#ifdef __SIZEOF_INT128__
__extension__ typedef unsigned __int128 u16;
typedef u16 widest;
#define WIDEST(name) name##_16
#define WIDTHS(X) X(1) X(2) X(4) X(8) X(16)
#else
typedef u8 widest;
#define WIDEST(name) name##_8
#define WIDTHS(X) X(1) X(2) X(4) X(8)
#endif

#ifdef _WIN64
#define SYNC_WIDTHS(X) X(1) X(2) X(4) X(8)
#else
#define SYNC_WIDTHS WIDTHS
#endif

/* An argument with the rest of its register, in which a caller may leave anything. */
#define DECLARE_PASSED(N) typedef __typeof__((u##N)0 + (uintptr_t)0) passed##N;
WIDTHS(DECLARE_PASSED)

#define ARITHMETIC(X, N) X(N, add) X(N, sub) X(N, and) X(N, or) X(N, xor) X(N, nand)
#define EXTREMA(X, N) X(N, max) X(N, min) X(N, umax) X(N, umin)
#define COUNT(array) (sizeof(array) / sizeof((array)[0]))

enum { RELAXED, CONSUME, ACQUIRE, RELEASE, ACQ_REL, SEQ_CST };

/* 32-bit Windows puts an underscore first. */
#define QUOTE(tokens) #tokens
#define WITH_PREFIX(prefix, symbol) QUOTE(prefix) #symbol
#define IMPORT(type, name, symbol, ...) \
    type name(__VA_ARGS__) __asm__(WITH_PREFIX(__USER_LABEL_PREFIX__, symbol));

/* Answers are declared int, as compiler-rt does, to check that they fill the register. */
IMPORT(void, lib_load, __atomic_load, size_t, const volatile void *, void *, int)
IMPORT(void, lib_store, __atomic_store, size_t, volatile void *, const void *, int)
IMPORT(void, lib_exchange, __atomic_exchange, size_t, volatile void *, const void *, void *, int)
IMPORT(int, lib_cas, __atomic_compare_exchange, size_t, volatile void *, void *, const void *, int,
       int)
IMPORT(int, lib_is_lock_free, __atomic_is_lock_free, size_t, const volatile void *)
IMPORT(void, lib_feraiseexcept, __atomic_feraiseexcept, int)
IMPORT(void, lib_thread_fence, atomic_thread_fence, int)
IMPORT(void, lib_signal_fence, atomic_signal_fence, int)
IMPORT(int, lib_flag_set, atomic_flag_test_and_set, void *)
IMPORT(int, lib_flag_set_explicit, atomic_flag_test_and_set_explicit, void *, int)
IMPORT(void, lib_flag_clear, atomic_flag_clear, void *)
IMPORT(void, lib_flag_clear_explicit, atomic_flag_clear_explicit, void *, int)
IMPORT(void, sync_synchronize, __sync_synchronize, void)

#define IMPORT_FETCH(N, op) \
    IMPORT(u##N, lib_fetch_##op##_##N, __atomic_fetch_##op##_##N, volatile void *, passed##N, int) \
    IMPORT(u##N, sync_fetch_##op##_##N, __sync_fetch_and_##op##_##N, volatile void *, passed##N)
#define IMPORT_ARITHMETIC(N, op) \
    IMPORT(u##N, lib_##op##_fetch_##N, __atomic_##op##_fetch_##N, volatile void *, passed##N, int) \
    IMPORT(u##N, sync_##op##_fetch_##N, __sync_##op##_and_fetch_##N, volatile void *, passed##N) \
    IMPORT_FETCH(N, op)
#define IMPORT_WIDTH(N) \
    IMPORT(u##N, lib_load_##N, __atomic_load_##N, const volatile void *, int) \
    IMPORT(void, lib_store_##N, __atomic_store_##N, volatile void *, passed##N, int) \
    IMPORT(u##N, lib_exchange_##N, __atomic_exchange_##N, volatile void *, passed##N, int) \
    IMPORT(int, lib_cas_##N, __atomic_compare_exchange_##N, volatile void *, void *, passed##N, \
           int, int) \
    IMPORT(int, lib_test_and_set_##N, __atomic_test_and_set_##N, volatile void *, int) \
    IMPORT(int, sync_bool_cas_##N, __sync_bool_compare_and_swap_##N, volatile void *, passed##N, \
           passed##N) \
    IMPORT(u##N, sync_val_cas_##N, __sync_val_compare_and_swap_##N, volatile void *, passed##N, \
           passed##N) \
    IMPORT(u##N, sync_exchange_##N, __sync_lock_test_and_set_##N, volatile void *, passed##N) \
    IMPORT(void, sync_release_##N, __sync_lock_release_##N, volatile void *) \
    ARITHMETIC(IMPORT_ARITHMETIC, N) \
    EXTREMA(IMPORT_FETCH, N)
WIDTHS(IMPORT_WIDTH)

/* SplitMix-style mixing of a counter, in 32 bits so that small cores need no library for it. */
static inline uint32_t next_random(uint32_t *state)
{
    uint32_t mixed = *state += 0x9e3779b9U;
    mixed = (mixed ^ mixed >> 16) * 0x85ebca6bU;
    mixed = (mixed ^ mixed >> 13) * 0xc2b2ae35U;
    return mixed ^ mixed >> 16;
}

#endif
