#include "os/modules.h"

#include "base/widths.h"

#include <dlfcn.h>
#include <string.h>
#include <sys/auxv.h>

bool atomrt_module_maps(struct module module, uintptr_t address, size_t size, unsigned permission)
{
    for (size_t i = 0; i < module.header_count; i++) {
        const ElfW(Phdr) *header = &module.headers[i];
        uintptr_t offset = address - module.bias - header->p_vaddr;
        if (header->p_type == PT_LOAD && (header->p_flags & permission) &&
            offset <= header->p_memsz && size <= header->p_memsz - offset)
            return true;
    }
    return false;
}

#ifdef __GLIBC__

#include <gnu/libc-version.h>

/* Weak, so that a static program links none of them for our sake. */
#pragma weak dlsym
#ifdef DLFO_STRUCT_HAS_EH_DBASE
#pragma weak _dl_find_object
#endif

/* Null unless an audit module is in scope. */
#pragma weak la_version

static const ElfW(Phdr) * find_header(struct module module, uint32_t type)
{
    for (size_t i = 0; i < module.header_count; i++)
        if (module.headers[i].p_type == type)
            return &module.headers[i];
    return NULL;
}

static uintptr_t dynamic_entry(struct module module, long tag)
{
    const ElfW(Phdr) *header = find_header(module, PT_DYNAMIC);
    if (!header)
        return 0;
    for (const ElfW(Dyn) *entry = (const void *)(module.bias + header->p_vaddr);
         entry->d_tag != DT_NULL; entry++)
        if (entry->d_tag == tag)
            return entry->d_un.d_val;
    return 0;
}

/* Has no headers if it cannot be found. */
static struct module find_program(void)
{
    struct module program = {0};
    /* Until 2.34, getauxval crashes in the libc that a static program loads. */
    if (strverscmp(gnu_get_libc_version(), "2.34") < 0)
        return program;
    uintptr_t headers = getauxval(AT_PHDR);
    program = (struct module){0, (const void *)headers, headers ? getauxval(AT_PHNUM) : 0};
    const ElfW(Phdr) *self = find_header(program, PT_PHDR);
    if (self) {
        program.bias = headers - self->p_vaddr;
        return program;
    }
    /* A static program lacks that entry. Its headers follow the ELF header, in the first page. */
    const ElfW(Phdr) *first = find_header(program, PT_LOAD);
    if (!first || first->p_offset != 0 || headers % SMALLEST_PAGE != sizeof(ElfW(Ehdr)))
        return (struct module){0};
    program.bias = headers - sizeof(ElfW(Ehdr)) - first->p_vaddr;
    return program;
}

#ifdef DLFO_STRUCT_HAS_EH_DBASE
/* Has no headers if they cannot be found. */
static struct module module_of_map(struct link_map *map)
{
    struct dl_find_object found;
    if (_dl_find_object(map->l_ld, &found) != 0 || found.dlfo_link_map != map)
        return (struct module){0};
    const ElfW(Ehdr) *file = found.dlfo_map_start;
    if (memcmp(file->e_ident, ELFMAG, SELFMAG) != 0 ||
        file->e_phoff + file->e_phnum * sizeof(ElfW(Phdr)) > SMALLEST_PAGE)
        return (struct module){0};
    return (struct module){map->l_addr, (const void *)((const char *)file + file->e_phoff),
                           file->e_phnum};
}
#endif

COLD void atomrt_visit_unlisted_modules(void (*visit)(void *data, struct module module), void *data)
{
    /* The libc that a static program loads lists no module at all. */
    struct module program = find_program();
    visit(data, program);
#ifdef DLFO_STRUCT_HAS_EH_DBASE
    /* From glibc 2.35 the debugger's lists show every namespace, once there is a second. */
    const struct r_debug_extended *base = (const void *)dynamic_entry(program, DT_DEBUG);
    if (!base || base->base.r_version < 2 || !_dl_find_object)
        return;
    for (const struct r_debug_extended *space = base; space; space = space->r_next)
        for (struct link_map *map = space->base.r_map; map; map = map->l_next)
            if (map != base->base.r_map)
                visit(data, module_of_map(map));
#endif
}

static char in_own_module;

struct own_module {
    const char *name;
    bool is_permanent;
    bool is_in_programs_list;
};

/*
 * dlopen appends to the program's list, and the loader is there from the start. So whatever lies
 * between the program and the loader was loaded at start-up, and dlclose cannot remove it.
 */
static COLD int look_for_own_module(struct dl_phdr_info *info, size_t size, void *data)
{
    struct own_module *own = data;
    struct module module = module_of(info);
    bool is_program = (uintptr_t)module.headers == getauxval(AT_PHDR);
    (void)size;
    own->is_in_programs_list |= is_program;
    if (atomrt_module_maps(module, (uintptr_t)&in_own_module, 1, PF_W)) {
        own->name = info->dlpi_name;
        own->is_permanent = is_program || (dynamic_entry(module, DT_FLAGS_1) & DF_1_NODELETE);
    } else if (own->name && own->is_in_programs_list && module.bias == getauxval(AT_BASE)) {
        own->is_permanent = true;
    }
    return own->is_permanent;
}

static COLD struct own_module find_own_module(void)
{
    struct own_module own = {0};
    dl_iterate_phdr(look_for_own_module, &own);
    /*
     * An audit module's namespace stays for good, unless it goes whole before the program starts.
     * The loader aborts if a module there is pinned.
     */
    own.is_permanent |= !own.is_in_programs_list && la_version;
    return own;
}

bool atomrt_module_is_permanent(void)
{
    return find_own_module().is_permanent;
}

void atomrt_pin_module(void)
{
    struct own_module own = find_own_module();
    if (own.is_permanent || !own.name || !dlsym)
        return;
    /* Looked up, because the mere mention of dlopen draws a warning from a static link. */
    void *(*open_module)(const char *, int) = dlsym(RTLD_DEFAULT, "dlopen");
    /* Called from inside the module, it searches the module's own namespace. */
    if (open_module)
        open_module(own.name, RTLD_LAZY | RTLD_NOLOAD | RTLD_NODELETE);
    /* A tail call would make the caller's namespace count instead. */
    compiler_barrier();
}

#else

/* musl has one namespace, never unloads, and has no dlopen in a static program. */
void atomrt_visit_unlisted_modules(void (*visit)(void *data, struct module module), void *data)
{
    (void)visit, (void)data;
}

bool atomrt_module_is_permanent(void)
{
    return true;
}

void atomrt_pin_module(void)
{
}

#endif
