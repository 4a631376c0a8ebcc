/* The process's ELF modules, as the loader lists them. */
#ifndef ATOMRT_OS_ELF_MODULES_H
#define ATOMRT_OS_ELF_MODULES_H

#include "os/instances.h"

#include <link.h>

/* Systems differ on the name of this type. */
typedef __typeof__(*((struct dl_phdr_info *)NULL)->dlpi_phdr) segment_header;

struct module {
    uintptr_t bias;
    segment_header *headers;
    size_t header_count;
};

INLINE struct module module_of(const struct dl_phdr_info *info)
{
    return (struct module){info->dlpi_addr, info->dlpi_phdr, info->dlpi_phnum};
}

/* Whether the bytes lie in one loaded segment that has the permission, PF_R or PF_W. */
HIDDEN bool atomrt_module_maps(const struct module *module, uintptr_t address, size_t size,
                               unsigned permission);

INLINE bool has_this_instance(const struct module *module)
{
    return atomrt_module_maps(module, (uintptr_t)&atomrt_this_instance, 1, PF_W);
}

/* The first of that type, or null. */
HIDDEN segment_header *atomrt_find_segment(const struct module *module, uint32_t type);

/* 0 if there is none. */
HIDDEN uintptr_t atomrt_dynamic_entry(const struct module *module, intptr_t tag);

INLINE bool is_never_deleted(const struct module *module)
{
    return atomrt_dynamic_entry(module, DT_FLAGS_1) & DF_1_NODELETE;
}

/* These add to a search, until it has a leader: one module, or all that dl_iterate_phdr lists. */
HIDDEN void atomrt_search_module(struct search *search, const struct module *module);
HIDDEN void atomrt_search_listed_modules(struct search *search);

#endif
