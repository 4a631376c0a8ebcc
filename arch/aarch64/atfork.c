/*
 * For the shared library alone. One object without BTI marks turns BTI off for all of it, and
 * glibc's start files and its static pthread_atfork may lack them, so neither is linked.
 */
#include "base/base.h"

typedef void handler(void);

int register_atfork(handler *prepare, handler *parent, handler *child,
                    void *module) __asm__("__register_atfork");
void finalize(void *module) __asm__("__cxa_finalize");
HIDDEN int pthread_atfork(handler *prepare, handler *parent, handler *child);

/* Any address of ours will do to name the module. */
static char module;

int pthread_atfork(handler *prepare, handler *parent, handler *child)
{
    return register_atfork(prepare, parent, child, &module);
}

static __attribute__((destructor)) void unregister_handlers(void)
{
    finalize(&module);
}
