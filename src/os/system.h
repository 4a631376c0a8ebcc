/*
 * Which folder of src/os/ is built, and what its system does. docs/porting.md has the contract.
 * This file includes nothing, so that every layer may read it instead of testing for a system.
 */
#ifndef ATOMRT_OS_SYSTEM_H
#define ATOMRT_OS_SYSTEM_H

/*
 * Whether there is an operating system. __STDC_HOSTED__ cannot tell: most firmware is built without
 * -ffreestanding, and some programs with it. Naming a section makes firmware with any compiler.
 */
#if !defined(ATOMRT_SECTION) && (defined(__linux__) || defined(__unix__) || defined(__APPLE__) || \
                                 defined(_WIN32) || defined(ATOMRT_OS_POSIX))
#define SYSTEM_IS_HOSTED 1
#else
#define SYSTEM_IS_HOSTED 0
#endif

/*
 * Android gets the POSIX layer. Its seccomp filter kills a process that calls rseq or asks for its
 * robust list, and its C library has no secure_getenv and no robust mutexes.
 */
#if SYSTEM_IS_HOSTED && defined(__linux__) && !defined(__ANDROID__) && !defined(ATOMRT_OS_POSIX)
#define SYSTEM_IS_LINUX 1
#else
#define SYSTEM_IS_LINUX 0
#endif

#ifdef _WIN32
#define SYSTEM_IS_WINDOWS 1
#else
#define SYSTEM_IS_WINDOWS 0
#endif

#define SYSTEM_FORKS (!SYSTEM_IS_WINDOWS)

/* Processes can share a table, through os/sharing.h. */
#define SYSTEM_SHARES_TABLES SYSTEM_IS_LINUX

/* A thread may be ended at any instruction while another goes on, as at every process's exit. */
#define SYSTEM_KILLS_THREADS SYSTEM_IS_WINDOWS

/* Unloading a module withdraws its fork handlers. NetBSD would go on calling them. */
#define SYSTEM_DROPS_FORK_HANDLERS SYSTEM_IS_LINUX

/* Symbols have a visibility. A DLL's exports are listed when it is linked instead. */
#define SYSTEM_HAS_VISIBILITY (!SYSTEM_IS_WINDOWS)

/* The linker finds a weak definition in an archive. GNU ld for Windows does not. */
#define SYSTEM_LINKS_WEAK_DEFINITIONS (!SYSTEM_IS_WINDOWS)

/* On Windows, GCC passes a __sync function 16 bytes by reference, and Clang 14 and 16 do not. */
#define SYSTEM_AGREES_ON_WIDE_SYNC (!SYSTEM_IS_WINDOWS)

/* On Windows, GCC spills 32-byte vectors by aligned moves to a misaligned stack (bug 54412). */
#define SYSTEM_SPILLS_WIDE_VECTORS (!SYSTEM_IS_WINDOWS)

/* A 16-byte integer is returned in a vector register. */
#define SYSTEM_RETURNS_PAIRS_IN_VECTORS SYSTEM_IS_WINDOWS

/* GCC's library there loads 16 bytes from read-only memory on any x86, so ours must too. */
#define SYSTEM_LOADS_PAIRS_READ_ONLY SYSTEM_IS_WINDOWS

#endif
