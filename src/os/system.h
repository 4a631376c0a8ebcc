/* Which folder of src/os/ is built, and what its system does. docs/porting.md has the contract. */
#ifndef ATOMRT_OS_SYSTEM_H
#define ATOMRT_OS_SYSTEM_H

#if defined(__linux__) && !defined(ATOMRT_OS_POSIX)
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

/* A thread may be ended at any instruction while another goes on, as at every process's exit. */
#define SYSTEM_KILLS_THREADS SYSTEM_IS_WINDOWS

/* Unloading a module withdraws its fork handlers. NetBSD would go on calling them. */
#define SYSTEM_DROPS_FORK_HANDLERS SYSTEM_IS_LINUX

#endif
