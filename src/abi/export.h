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

/*
 * GNU ld finds no weak definition in a Windows archive. There the functions keep their C names, and
 * src/os/windows/names.sh supplies the real ones.
 */
#ifdef _WIN32
#define REAL_NAME(name)
#define NAME_OF_TARGET(name) "atomrt_abi_" #name
#define WEAK
#else
#define REAL_NAME(name) __asm__(#name)
#define NAME_OF_TARGET(name) #name
#define WEAK __attribute__((weak))
#endif

#define ABI_AS(binding, type, name, ...) \
    binding EXPORT type atomrt_abi_##name(__VA_ARGS__) REAL_NAME(name); \
    type atomrt_abi_##name(__VA_ARGS__)

/* For names that libgcc or a vendor's SDK may define too. */
#define WEAK_ABI(...) ABI_AS(WEAK, __VA_ARGS__)

#define WEAK_ALIAS(type, name, target, ...) \
    WEAK __attribute__((alias(NAME_OF_TARGET(target)))) EXPORT type atomrt_abi_##name(__VA_ARGS__) \
        REAL_NAME(name)

/*
 * On 64-bit Windows, GCC passes 16 bytes to a __sync function by reference, and Clang 14 and 16 in
 * registers. A link error, as with MinGW's library, is better than a wrong result.
 */
#ifdef _WIN64
#define EACH_SYNC_WIDTH(X) X(1) X(2) X(4) X(8)
#else
#define EACH_SYNC_WIDTH EACH_WIDTH
#endif

/* In an archive they are all weak, so that a program can define one and still link its neighbours.
 */
#ifdef ATOMRT_IN_ARCHIVE
#define ABI WEAK_ABI
#else
#define ABI(...) ABI_AS(, __VA_ARGS__)
#endif

#endif
