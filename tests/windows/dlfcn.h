/* As much of dlfcn.h as tests/instances/host.c uses. */
#ifndef TESTS_WINDOWS_DLFCN_H
#define TESTS_WINDOWS_DLFCN_H

#include <windows.h>

enum { RTLD_NOW = 0, RTLD_LOCAL = 0, RTLD_NOLOAD = 1 };

#define dlopen(file, flags) ((flags)&RTLD_NOLOAD ? GetModuleHandleA(file) : LoadLibraryA(file))
#define dlsym(handle, name) ((void *)GetProcAddress(handle, name))
#define dlclose(handle) (!FreeLibrary(handle))
#define dlerror() "LoadLibrary"

#endif
