/*
 * For atomrt.c, what configure and the Makefile do elsewhere: find out about the target, and
 * overrule or refuse the flags that would make the library wrong.
 */
#ifndef ATOMRT_UNCONFIGURED_H
#define ATOMRT_UNCONFIGURED_H

/* The program's choice of warnings, often with -Werror, is about its own code. */
#ifdef __clang__
#pragma clang diagnostic ignored "-Weverything"
#else
#pragma GCC diagnostic ignored "-Wpragmas"
#pragma GCC diagnostic ignored "-Waggregate-return"
#pragma GCC diagnostic ignored "-Wbad-function-cast"
#pragma GCC diagnostic ignored "-Wcast-align"
#pragma GCC diagnostic ignored "-Wcast-qual"
#pragma GCC diagnostic ignored "-Wconversion"
#pragma GCC diagnostic ignored "-Wdeclaration-after-statement"
#pragma GCC diagnostic ignored "-Wduplicated-branches"
#pragma GCC diagnostic ignored "-Wpedantic"
#pragma GCC diagnostic ignored "-Wredundant-decls"
#pragma GCC diagnostic ignored "-Wsign-conversion"
#pragma GCC diagnostic ignored "-Wswitch-default"
#pragma GCC diagnostic ignored "-Wswitch-enum"
#endif

#include "arch/choice.h"

#define ATOMRT_IN_ONE_UNIT
/* Weak definitions, which a program or an SDK may replace one by one. */
#define ATOMRT_IN_ARCHIVE

#if SYSTEM_IS_HOSTED && !defined(__linux__)
#error "atomrt.c is for Linux, Android and bare metal. Build for this system with configure."
#endif

#if SYSTEM_IS_HOSTED && !defined(_GNU_SOURCE)
#define _GNU_SOURCE
#endif

#if SYSTEM_IS_HOSTED && !defined(ATOMRT_HAVE_VALGRIND) && __has_include(<valgrind/helgrind.h>)
#define ATOMRT_HAVE_VALGRIND
#endif

#if defined(ARCH_GENERIC) && defined(__GCC_HAVE_SYNC_COMPARE_AND_SWAP_16)
#define ATOMRT_COMPILER_INLINES_CAS_16
#define ATOMRT_COMPILER_INLINES_LOAD_16 __atomic_always_lock_free(16, 0)
#endif

/* Inlined but not folded, the code would take megabytes. Clang has no such pragma: see INLINE. */
#if !defined(__OPTIMIZE__) && !defined(__clang__)
#if SYSTEM_IS_HOSTED
#pragma GCC optimize("O2")
#else
#pragma GCC optimize("Os")
#endif
#endif

/*
 * A sanitizer would report a widened access or a seqlock, and src/detectors/ tells it the truth.
 * GCC has no pragma to turn one off, but every function is static, HIDDEN or EXPORT.
 */
#if defined(__clang__) && __has_attribute(disable_sanitizer_instrumentation)
#pragma clang attribute push(__attribute__((disable_sanitizer_instrumentation)), \
                             apply_to = function)
#pragma clang attribute push(__attribute__((no_sanitize("undefined"))), apply_to = function)
#define END_OF_UNIT _Pragma("clang attribute pop") _Pragma("clang attribute pop")
#else
#define END_OF_UNIT
#if defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__)
#pragma GCC diagnostic ignored "-Wattributes" /* on variables */
#define UNSANITIZED __attribute__((no_sanitize_address, no_sanitize_thread))
#define static static UNSANITIZED
#endif
#endif

/* Thumb-1 has no exclusives to choose at run time, and MIPS16 none at all. */
#if SYSTEM_IS_HOSTED && defined(__thumb__) && __ARM_ARCH < 7
#ifdef __clang__
#error "compile atomrt.c with -marm"
#else
#pragma GCC target("arm")
#endif
#elif defined(__mips16)
#error "compile atomrt.c with -mno-mips16"
#endif

/* Otherwise a byte store rewrites its neighbours, and exceptions trap or are lost. */
#if defined(__alpha__) && !(defined(__alpha_bwx__) && defined(_IEEE_FP_INEXACT))
#error "compile atomrt.c with -mbwx -mieee-with-inexact"
#endif

#endif
