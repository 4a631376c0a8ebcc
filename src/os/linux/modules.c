/* What glibc and musl add to ELF: namespaces, and modules that stay for good. */
#include "os/elf/modules.h"

#include "base/widths.h"

#include <dlfcn.h>
#include <string.h>
#include <sys/auxv.h>

#ifdef __GLIBC__

#include <gnu/libc-version.h>

/* Weak, so that a static program links none of them for our sake. */
#pragma weak dlsym
#ifdef DLFO_STRUCT_HAS_EH_DBASE
#pragma weak _dl_find_object
#endif

/* Null unless an audit module is in scope. */
#pragma weak la_version

/* Has no headers if it cannot be found. */
static struct module find_program(void)
{
    struct module program = {0};
    /* Until 2.34, getauxval crashes in the libc that a static program loads. */
    if (!__GLIBC_PREREQ(2, 34) && strverscmp(gnu_get_libc_version(), "2.34") < 0)
        return program;
    uintptr_t headers = getauxval(AT_PHDR);
    program = (struct module){0, (const void *)headers, headers ? getauxval(AT_PHNUM) : 0};
    segment_header *self = atomrt_find_segment(&program, PT_PHDR);
    if (self) {
        program.bias = headers - self->p_vaddr;
        return program;
    }
    /* A static program lacks that entry. Its headers follow the ELF header, in the first page. */
    segment_header *first = atomrt_find_segment(&program, PT_LOAD);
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

/* Those that dl_iterate_phdr hides from the caller, and perhaps others. */
static void search_unlisted_modules(struct search *search)
{
    /* The libc that a static program loads lists no module at all. */
    struct module program = find_program();
    atomrt_search_module(search, &program);
#ifdef DLFO_STRUCT_HAS_EH_DBASE
    /* From glibc 2.35 the debugger's lists show every namespace, once there is a second. */
    const struct r_debug_extended *base = (const void *)atomrt_dynamic_entry(&program, DT_DEBUG);
    if (!base || base->base.r_version < 2 || !_dl_find_object)
        return;
    for (const struct r_debug_extended *space = base; space; space = space->r_next)
        for (struct link_map *map = space->base.r_map; map; map = map->l_next)
            if (map != base->base.r_map) {
                struct module module = module_of_map(map);
                atomrt_search_module(search, &module);
            }
#endif
}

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
    if (has_this_instance(&module)) {
        own->name = info->dlpi_name;
        own->is_permanent = is_program || is_never_deleted(&module);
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
static void search_unlisted_modules(struct search *search)
{
    (void)search;
}

bool atomrt_module_is_permanent(void)
{
    return true;
}

void atomrt_pin_module(void)
{
}

#endif

COLD struct search atomrt_search_instances(void)
{
    struct search search = {0};
    atomrt_search_listed_modules(&search);
    struct instance *first_listed = search.first_instance;
    if (!search.leader)
        search_unlisted_modules(&search);
    return (struct search){first_listed, search.leader};
}

struct call {
    void (*function)(void *data);
    void *data;
};

static COLD int make_call(struct dl_phdr_info *info, size_t size, void *data)
{
    const struct call *call = data;
    (void)info, (void)size;
    call->function(call->data);
    return 1;
}

/*
 * glibc holds the lock that guards every namespace's list during a callback, and keeps dlclose out
 * while dlopen runs constructors.
 */
COLD void atomrt_hold_instances(void (*elect)(void *data), void (*pin)(void *data), void *data)
{
    if (!dl_iterate_phdr(make_call, &(struct call){elect, data}))
        elect(data);
    pin(data);
}
