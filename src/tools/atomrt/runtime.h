/* Calling the installed library from atomrt(1), which does not link it. */
#ifndef ATOMRT_TOOLS_RUNTIME_H
#define ATOMRT_TOOLS_RUNTIME_H

#include "atomrt/atomrt.h"
#include "tools/common.h"

#include <dlfcn.h>

/* Takes the result of dlopen or dlsym. */
static inline void *required(void *result)
{
    if (!result)
        die(EXIT_USAGE, "%s", dlerror());
    return result;
}

static inline void *open_runtime(const char *path)
{
    return required(dlopen(path, RTLD_NOW));
}

/* A function of atomrt/atomrt.h, from the handle named `library`. */
#define CALL(name) ((__typeof__(name) *)required(dlsym(library, #name)))

#endif
