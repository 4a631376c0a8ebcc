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

#define ABI_AS(binding, type, name, ...) \
    binding EXPORT type abi_##name(__VA_ARGS__) __asm__(#name); \
    type abi_##name(__VA_ARGS__)

/* For names that libgcc or a vendor's SDK may define too. */
#define WEAK_ABI(...) ABI_AS(__attribute__((weak)), __VA_ARGS__)

#define WEAK_ALIAS(type, name, target, ...) \
    __attribute__((weak, alias(#target))) EXPORT type abi_##name(__VA_ARGS__) __asm__(#name)

/* In an archive they are all weak, so that a program can define one and still link its neighbours.
 */
#ifdef ATOMRT_IN_ARCHIVE
#define ABI WEAK_ABI
#else
#define ABI(...) ABI_AS(, __VA_ARGS__)
#endif

#endif
