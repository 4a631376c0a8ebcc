/*
 * Opens the definition of an ABI function. Its name belongs to a compiler builtin, so the C name
 * differs and an assembler label supplies the real one.
 *
 * Functions that answer yes or no return int: GCC's callers read a bool and compiler-rt's an int,
 * and a 0 or 1 that fills the register suits both.
 */
#ifndef ATOMRT_ABI_EXPORT_H
#define ATOMRT_ABI_EXPORT_H

#include "base/base.h"

#if SYSTEM_LINKS_WEAK_DEFINITIONS && !defined(ATOMRT_BEHIND_WRAPPERS)
#define REAL_NAME(name) __asm__(#name)
#define NAME_OF_TARGET(name) #name
#define WEAK __attribute__((weak))
#else
/* They keep their C names, and src/os/windows/names.sh or src/trace/ supplies the real ones. */
#define REAL_NAME(name)
#define NAME_OF_TARGET(name) "atomrt_abi_" #name
#define WEAK
#endif

/*
 * atomrt.c may be built with -flto. Compilers emit their calls only after that has chosen what to
 * keep. And GCC must not look into a function from a call of its builtin, whose arguments differ.
 */
#if !defined(ATOMRT_IN_ONE_UNIT)
#define KEPT
#elif __has_attribute(noipa)
#define KEPT __attribute__((used, noipa))
#else
#define KEPT __attribute__((used, noinline))
#endif

/* So that --gc-sections drops what firmware does not call, whatever the compiler's flags. */
#if defined(ATOMRT_IN_ONE_UNIT) && !SYSTEM_IS_HOSTED
#define OWN_SECTION(name) __attribute__((section(".text." #name)))
#else
#define OWN_SECTION(name)
#endif

#define ABI_AS(binding, type, name, ...) \
    binding KEPT OWN_SECTION(name) \
    EXPORT type atomrt_abi_##name(__VA_ARGS__) REAL_NAME(name); \
    type atomrt_abi_##name(__VA_ARGS__)

/* For names that libgcc or a vendor's SDK may define too. */
#define WEAK_ABI(...) ABI_AS(WEAK, __VA_ARGS__)

#define WEAK_ALIAS(type, name, target, ...) \
    WEAK __attribute__((alias(NAME_OF_TARGET(target)))) \
    KEPT EXPORT type atomrt_abi_##name(__VA_ARGS__) REAL_NAME(name)

/* Where compilers disagree on the call, a link error is better than a wrong result. */
#if SYSTEM_AGREES_ON_WIDE_SYNC
#define EACH_SYNC_WIDTH EACH_WIDTH
#else
#define EACH_SYNC_WIDTH(X) X(1) X(2) X(4) X(8)
#endif

/* In an archive all are weak, so that a program can define one and still link its neighbours. */
#ifdef ATOMRT_IN_ARCHIVE
#define ABI WEAK_ABI
#else
#define ABI(...) ABI_AS(, __VA_ARGS__)
#endif

#endif
