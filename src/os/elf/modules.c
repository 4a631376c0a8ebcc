#include "os/elf/modules.h"

COLD bool atomrt_module_maps(const struct module *module, uintptr_t address, size_t size,
                             unsigned permission)
{
    for (size_t i = 0; i < module->header_count; i++) {
        segment_header *header = &module->headers[i];
        uintptr_t offset = address - module->bias - header->p_vaddr;
        if (header->p_type == PT_LOAD && (header->p_flags & permission) &&
            offset <= header->p_memsz && size <= header->p_memsz - offset)
            return true;
    }
    return false;
}

COLD segment_header *atomrt_find_segment(const struct module *module, uint32_t type)
{
    for (size_t i = 0; i < module->header_count; i++)
        if (module->headers[i].p_type == type)
            return &module->headers[i];
    return NULL;
}

struct dynamic_entry {
    intptr_t tag;
    uintptr_t value;
};

COLD uintptr_t atomrt_dynamic_entry(const struct module *module, intptr_t tag)
{
    segment_header *header = atomrt_find_segment(module, PT_DYNAMIC);
    if (!header)
        return 0;
    for (const struct dynamic_entry *entry = (const void *)(module->bias + header->p_vaddr);
         entry->tag != DT_NULL; entry++)
        if (entry->tag == tag)
            return entry->value;
    return 0;
}
