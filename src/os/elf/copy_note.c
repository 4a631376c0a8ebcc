/* Marking and finding a copy, by a note that survives renaming, hiding, stripping and patchelf. */
#include "base/note.h"
#include "os/elf/modules.h"
#include "os/elf/notes.h"

/* Earlier releases need it aligned to a pointer's size, which is more than m68k gives. */
HIDDEN __attribute__((used, aligned(sizeof(void *)))) struct copy atomrt_this_copy = {
    .signature = COPY_SIGNATURE};

/* The linker defines __ehdr_start as the ELF header, unless a script leaves that unloaded. */
#define TEXT(value) #value
#define NUMBER(value) TEXT(value)
__asm__(".pushsection .note.atomrt, \"a\", %note\n"
        ".weak __ehdr_start\n"
        ".hidden __ehdr_start\n"
        ".balign 4\n"
        ".long 7, 8, " NUMBER(COPY_NOTE_TYPE) "\n"
                                              ".asciz \"" COPY_NOTE_NAME "\"\n"
                                              ".balign 4\n"
                                              ".long atomrt_this_copy - .\n"
                                              ".long __ehdr_start - .\n"
                                              ".popsection");

static struct copy *writable_at(const struct module *module, uintptr_t address, size_t size)
{
    return address % _Alignof(struct copy) == 0 && atomrt_module_maps(module, address, size, PF_W)
               ? (struct copy *)address
               : NULL;
}

static struct copy *signed_at(const struct module *module, uintptr_t address)
{
    struct copy *copy = writable_at(module, address, sizeof *copy);
    return copy && is_signed(copy) ? copy : NULL;
}

/*
 * patchelf moves notes but not data, so the distance from the ELF header as linked still holds. In
 * an executable it may also put pages in front of that header.
 */
static struct copy *search_from_header(const struct module *module, uintptr_t distance)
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
    struct copy *copy = NULL;
    for (uintptr_t place = start + distance; !copy && place < end; place += SMALLEST_PAGE)
        copy = signed_at(module, module->bias + place);
    return copy;
}

static struct copy *follow_note(const struct module *module, const int32_t *distances, size_t count)
{
    uintptr_t address = (uintptr_t)&distances[0] + (uintptr_t)distances[0];
    /* Release 0.1.0 has only the pointer, and no signature after it. */
    if (count == 1)
        return writable_at(module, address, sizeof(void *));
    struct copy *copy = signed_at(module, address);
    uintptr_t header = (uintptr_t)&distances[1] + (uintptr_t)distances[1];
    return copy ? copy : search_from_header(module, address - header);
}

static void read_notes(struct search *search, const struct module *module, segment_header *segment)
{
    struct note_walk walk = {(const char *)(module->bias + segment->p_vaddr), segment->p_memsz,
                             segment->p_align == 8 ? 8 : 4};
    if (!atomrt_module_maps(module, (uintptr_t)walk.next, walk.bytes_left, PF_R))
        return;
    while (!search->leader) {
        size_t size;
        const int32_t *distances =
            next_note(&walk, COPY_NOTE_NAME, sizeof COPY_NOTE_NAME, COPY_NOTE_TYPE, &size);
        if (!distances)
            return;
        size_t count = size / sizeof *distances;
        struct copy *copy = count > 0 ? follow_note(module, distances, count) : NULL;
        if (copy)
            count_copy(search, copy);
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
