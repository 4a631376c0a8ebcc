/* Finding the other copies, by a note that survives renaming, hiding and stripping. */
#include "lock/copies.h"

#include "lock/slot.h"

#include <dlfcn.h>
#include <errno.h>
#include <link.h>
#include <string.h>
#include <sys/auxv.h>

/* Weak, so that a static program links neither of them for our sake. */
#pragma weak dlsym
#ifdef DLFO_STRUCT_HAS_EH_DBASE
#pragma weak _dl_find_object
#endif

HIDDEN __attribute__((used)) const struct leader *atomrt_known_leader;

#define TEXT(value) #value
#define NUMBER(value) TEXT(value)
__asm__(".pushsection .note.atomrt, \"a\", %note\n"
        ".balign 4\n"
        ".long 7, 4, " NUMBER(COPY_NOTE_TYPE) "\n"
                                              ".asciz \"" COPY_NOTE_NAME "\"\n"
                                              ".balign 4\n"
                                              ".long atomrt_known_leader - .\n"
                                              ".popsection");

struct module {
    uintptr_t bias;
    const ElfW(Phdr) * headers;
    size_t header_count;
};

struct election {
    const struct leader *candidate;
    const struct leader **first_copy;
    const struct leader *leader;
};

static size_t round_up(size_t size, size_t alignment)
{
    return (size + alignment - 1) & ~(alignment - 1);
}

static void read_notes(struct election *election, const char *notes, size_t size, size_t alignment)
{
    while (size >= sizeof(ElfW(Nhdr))) {
        const ElfW(Nhdr) *note = (const void *)notes;
        if (note->n_namesz > size || note->n_descsz > size)
            return;
        size_t descriptor = round_up(sizeof *note + note->n_namesz, alignment);
        size_t length = round_up(descriptor + note->n_descsz, alignment);
        if (length > size)
            return;
        if (note->n_type == COPY_NOTE_TYPE && note->n_namesz == sizeof COPY_NOTE_NAME &&
            note->n_descsz >= sizeof(int32_t) &&
            memcmp(note + 1, COPY_NOTE_NAME, sizeof COPY_NOTE_NAME) == 0) {
            const char *field = notes + descriptor;
            const struct leader **known = (const struct leader **)(field + *(const int32_t *)field);
            if (!election->first_copy)
                election->first_copy = known;
            if (!election->leader)
                election->leader = word_load(known, ORDER_ACQUIRE);
        }
        notes += length;
        size -= length;
    }
}

static const ElfW(Phdr) * find_header(struct module module, uint32_t type)
{
    for (size_t i = 0; i < module.header_count; i++)
        if (module.headers[i].p_type == type)
            return &module.headers[i];
    return NULL;
}

static bool is_loaded(struct module module, ElfW(Addr) address, size_t size)
{
    for (size_t i = 0; i < module.header_count; i++) {
        const ElfW(Phdr) *header = &module.headers[i];
        if (header->p_type == PT_LOAD && (header->p_flags & PF_R) && address >= header->p_vaddr &&
            address + size <= header->p_vaddr + header->p_memsz)
            return true;
    }
    return false;
}

static void visit(struct election *election, struct module module)
{
    for (size_t i = 0; i < module.header_count; i++) {
        const ElfW(Phdr) *header = &module.headers[i];
        if (header->p_type == PT_NOTE && is_loaded(module, header->p_vaddr, header->p_memsz))
            read_notes(election, (const char *)(module.bias + header->p_vaddr), header->p_memsz,
                       header->p_align == 8 ? 8 : 4);
    }
}

static struct module module_of(const struct dl_phdr_info *info)
{
    return (struct module){info->dlpi_addr, info->dlpi_phdr, info->dlpi_phnum};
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

#ifdef DLFO_STRUCT_HAS_EH_DBASE
/* dl_iterate_phdr shows only the caller's namespace. The debugger's lists show all of them. */
static void visit_all_namespaces(struct election *election)
{
    struct module program = {0, (const void *)getauxval(AT_PHDR), getauxval(AT_PHNUM)};
    const ElfW(Phdr) *self = find_header(program, PT_PHDR);
    if (!self || !_dl_find_object)
        return;
    program.bias = (uintptr_t)program.headers - self->p_vaddr;
    const struct r_debug_extended *base = (const void *)dynamic_entry(program, DT_DEBUG);
    /* The version becomes 2 with the first dlmopen. */
    if (!base || base->base.r_version < 2)
        return;

    visit(election, program);
    for (const struct r_debug_extended *space = base; space; space = space->r_next) {
        for (struct link_map *map = space->base.r_map; map; map = map->l_next) {
            struct dl_find_object found;
            if (map == base->base.r_map || _dl_find_object(map->l_ld, &found) != 0 ||
                found.dlfo_link_map != map)
                continue;
            const ElfW(Ehdr) *file = found.dlfo_map_start;
            if (memcmp(file->e_ident, ELFMAG, SELFMAG) == 0 &&
                file->e_phoff + file->e_phnum * sizeof(ElfW(Phdr)) <= SMALLEST_PAGE)
                visit(election, (struct module){map->l_addr,
                                                (const void *)((const char *)file + file->e_phoff),
                                                file->e_phnum});
        }
    }
}
#else
/* musl has one namespace, and glibc before 2.35 lists only the first. */
static void visit_all_namespaces(struct election *election)
{
    (void)election;
}
#endif

static int visit_listed(struct dl_phdr_info *info, size_t size, void *data)
{
    struct election *election = data;
    (void)size;
    visit(election, module_of(info));
    return election->leader != NULL;
}

static const struct leader *settle(const struct leader **known, const struct leader *proposed)
{
    /* Release and acquire hand over the leader's relocated function table. */
    word_replace(known, 0, (uintptr_t)proposed, ORDER_ACQ_REL);
    return word_load(known, ORDER_ACQUIRE);
}

/*
 * Runs as a callback because glibc then holds the lock that guards every namespace's list. musl
 * holds none, but never unloads, so racing copies meet at the first copy's pointer.
 */
static int hold_election(struct dl_phdr_info *info, size_t size, void *data)
{
    struct election *election = data;
    (void)info, (void)size;
    dl_iterate_phdr(visit_listed, election);
    if (!election->leader)
        visit_all_namespaces(election);
#ifndef __GLIBC__
    if (!election->leader && election->first_copy)
        election->leader = settle(election->first_copy, election->candidate);
#endif
    election->leader =
        settle(&atomrt_known_leader, election->leader ? election->leader : election->candidate);
    return 1;
}

const struct leader *atomrt_elect_leader(const struct leader *candidate)
{
    int saved_errno = errno;
    struct election election = {.candidate = candidate};
    dl_iterate_phdr(hold_election, &election);
    errno = saved_errno;
    return election.leader ? election.leader : settle(&atomrt_known_leader, candidate);
}

static int name_if_unloadable(struct dl_phdr_info *info, size_t size, void *data)
{
    struct module module = module_of(info);
    (void)size;
    if (!is_loaded(module, (uintptr_t)&atomrt_known_leader - module.bias, 1))
        return 0;
    bool is_program = (uintptr_t)module.headers == getauxval(AT_PHDR);
    if (!is_program && !(dynamic_entry(module, DT_FLAGS_1) & DF_1_NODELETE))
        *(const char **)data = info->dlpi_name;
    return 1;
}

void atomrt_stay_loaded(void)
{
    int saved_errno = errno;
    const char *name = NULL;
    dl_iterate_phdr(name_if_unloadable, (void *)&name);
    /* Looked up, because the mere mention of dlopen draws a warning from a static link. */
    void *(*open_module)(const char *, int) = name && dlsym ? dlsym(RTLD_DEFAULT, "dlopen") : NULL;
    /* Called from inside the module, it searches the module's own namespace. */
    if (open_module)
        open_module(name, RTLD_LAZY | RTLD_NOLOAD | RTLD_NODELETE);
    errno = saved_errno;
}
