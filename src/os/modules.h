/* The process's ELF modules, as the loader lists them. These functions may change errno. */
#ifndef ATOMRT_OS_MODULES_H
#define ATOMRT_OS_MODULES_H

#include "base/base.h"

#include <link.h>

struct module {
    uintptr_t bias;
    const ElfW(Phdr) * headers;
    size_t header_count;
};

INLINE struct module module_of(const struct dl_phdr_info *info)
{
    return (struct module){info->dlpi_addr, info->dlpi_phdr, info->dlpi_phnum};
}

/* Whether the bytes lie in one loaded segment that has the permission, PF_R or PF_W. */
HIDDEN bool atomrt_module_maps(struct module module, uintptr_t address, size_t size,
                               unsigned permission);

/*
 * Visits the modules that dl_iterate_phdr hides from the caller, and perhaps others. Where there
 * are namespaces, it must run inside a callback of that function, which then holds their lock.
 */
HIDDEN void atomrt_visit_unlisted_modules(void (*visit)(void *data, struct module module),
                                          void *data);

/* Whether the module that holds this copy is known never to be unloaded. */
HIDDEN bool atomrt_module_is_permanent(void);

/* Makes it so. */
HIDDEN void atomrt_pin_module(void);

#endif
