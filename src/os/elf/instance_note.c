/* Marking and finding an instance, by a note that survives hiding, stripping and patchelf. */
#include "base/note.h"
#include "os/elf/modules.h"
#include "os/elf/notes.h"

/* Earlier releases need it aligned to a pointer's size, which is more than m68k gives. */
HIDDEN __attribute__((used, aligned(sizeof(void *)))) struct instance atomrt_this_instance = {
    .signature = INSTANCE_SIGNATURE};

/* The linker defines __ehdr_start as the ELF header, unless a script leaves that unloaded. */
#define TEXT(value) #value
#define NUMBER(value) TEXT(value)
__asm__(".pushsection .note.atomrt, \"a\", %note\n"
        ".weak __ehdr_start\n"
        ".hidden __ehdr_start\n"
        ".balign 4\n"
        ".long 7, 8, " NUMBER(INSTANCE_NOTE_TYPE) "\n"
                                                  ".asciz \"" INSTANCE_NOTE_NAME "\"\n"
                                                  ".balign 4\n"
                                                  ".long atomrt_this_instance - .\n"
                                                  ".long __ehdr_start - .\n"
                                                  ".popsection");

static struct instance *writable_at(const struct module *module, uintptr_t address, size_t size)
{
    return address % _Alignof(struct instance) == 0 &&
                   atomrt_module_maps(module, address, size, PF_W)
               ? (struct instance *)address
               : NULL;
}

static struct instance *signed_at(const struct module *module, uintptr_t address)
{
    struct instance *instance = writable_at(module, address, sizeof *instance);
    return instance && is_signed(instance) ? instance : NULL;
}

/*
 * patchelf moves notes but not data, so the distance from the ELF header as linked still holds. In
 * an executable it may also put pages in front of that header.
 */
static struct instance *search_from_header(const struct module *module, uintptr_t distance)
{
    uintptr_t start = UINTPTR_MAX;
    uintptr_t end = 0;
    for (size_t i = 0; i < module->header_count; i++) {
        segment_header *header = &module->headers[i];
        if (header->p_type == PT_LOAD && header->p_vaddr < start)
            start = header->p_vaddr - header->p_vaddr % SMALLEST_PAGE;
        if (header->p_type == PT_LOAD && header->p_vaddr + header->p_filesz > end)
            end = header->p_vaddr + header->p_filesz;
    }
    struct instance *instance = NULL;
    for (uintptr_t place = start + distance; !instance && place < end; place += SMALLEST_PAGE)
        instance = signed_at(module, module->bias + place);
    return instance;
}

static struct instance *follow_note(const struct module *module, const int32_t *distances,
                                    size_t count)
{
    uintptr_t address = (uintptr_t)&distances[0] + (uintptr_t)distances[0];
    /* Release 0.1.0 has only the pointer, and no signature after it. */
    if (count == 1)
        return writable_at(module, address, sizeof(void *));
    struct instance *instance = signed_at(module, address);
    uintptr_t header = (uintptr_t)&distances[1] + (uintptr_t)distances[1];
    return instance ? instance : search_from_header(module, address - header);
}

static void read_notes(struct search *search, const struct module *module, segment_header *segment)
{
    struct note_walk walk = {(const char *)(module->bias + segment->p_vaddr), segment->p_memsz,
                             segment->p_align == 8 ? 8 : 4};
    if (!atomrt_module_maps(module, (uintptr_t)walk.next, walk.bytes_left, PF_R))
        return;
    while (!search->leader) {
        size_t size;
        const int32_t *distances = next_note(&walk, INSTANCE_NOTE_NAME, sizeof INSTANCE_NOTE_NAME,
                                             INSTANCE_NOTE_TYPE, &size);
        if (!distances)
            return;
        size_t count = size / sizeof *distances;
        struct instance *instance = count > 0 ? follow_note(module, distances, count) : NULL;
        if (instance)
            count_instance(search, instance);
    }
}

COLD void atomrt_search_module(struct search *search, const struct module *module)
{
    for (size_t i = 0; i < module->header_count; i++)
        if (module->headers[i].p_type == PT_NOTE)
            read_notes(search, module, &module->headers[i]);
}

static COLD int search_listed(struct dl_phdr_info *info, size_t size, void *data)
{
    struct search *search = data;
    (void)size;
    struct module module = module_of(info);
    atomrt_search_module(search, &module);
    return search->leader != NULL;
}

COLD void atomrt_search_listed_modules(struct search *search)
{
    dl_iterate_phdr(search_listed, search);
}
