/*
 * For the shared library alone. One object without BTI marks turns BTI off for all of it, and
 * glibc's start files and its static pthread_atfork may lack them, so neither is linked.
 */
#include "core/base.h"

typedef void handler(void);

int register_atfork(handler *prepare, handler *parent, handler *child,
                    void *module) __asm__("__register_atfork");
HIDDEN int pthread_atfork(handler *prepare, handler *parent, handler *child);

int pthread_atfork(handler *prepare, handler *parent, handler *child)
{
    /* No module is named, because this one is never unloaded. */
    return register_atfork(prepare, parent, child, NULL);
}
