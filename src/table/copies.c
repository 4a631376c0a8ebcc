/* Finding the other copies, by a note that survives renaming, hiding, stripping and patchelf. */
#include "table/copies.h"

#include "arch/word.h"
#include "base/note.h"
#include "os/modules.h"
#include "os/notes.h"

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

struct election {
    const struct leader *candidate;
    struct copy *first_copy;
    const struct leader *leader;
};

static struct copy *writable_at(struct module module, uintptr_t address, size_t size)
{
    return address % _Alignof(struct copy) == 0 && atomrt_module_maps(module, address, size, PF_W)
               ? (struct copy *)address
               : NULL;
}

static struct copy *signed_at(struct module module, uintptr_t address)
{
    static const uint32_t signature[] = COPY_SIGNATURE;
    struct copy *copy = writable_at(module, address, sizeof *copy);
    /* Not memcmp, which a sanitizer would check. */
    return copy && copy->signature[0] == signature[0] && copy->signature[1] == signature[1] ? copy
                                                                                            : NULL;
}

/*
 * patchelf moves notes but not data, so the distance from the ELF header as linked still holds. In
 * an executable it may also put pages in front of that header.
 */
static struct copy *search_from_header(struct module module, uintptr_t distance)
{
    uintptr_t start = UINTPTR_MAX;
    uintptr_t end = 0;
    for (size_t i = 0; i < module.header_count; i++) {
        const ElfW(Phdr) *header = &module.headers[i];
        if (header->p_type == PT_LOAD && header->p_vaddr < start)
            start = header->p_vaddr - header->p_vaddr % SMALLEST_PAGE;
        if (header->p_type == PT_LOAD && header->p_vaddr + header->p_filesz > end)
            end = header->p_vaddr + header->p_filesz;
    }
    struct copy *copy = NULL;
    for (uintptr_t place = start + distance; !copy && place < end; place += SMALLEST_PAGE)
        copy = signed_at(module, module.bias + place);
    return copy;
}

static struct copy *follow_note(struct module module, const int32_t *distances, size_t count)
{
    uintptr_t address = (uintptr_t)&distances[0] + (uintptr_t)distances[0];
    /* Release 0.1.0 has only the pointer, and no signature after it. */
    if (count == 1)
        return writable_at(module, address, sizeof(void *));
    struct copy *copy = signed_at(module, address);
    uintptr_t header = (uintptr_t)&distances[1] + (uintptr_t)distances[1];
    return copy ? copy : search_from_header(module, address - header);
}

static void read_notes(struct election *election, struct module module, const ElfW(Phdr) * segment)
{
    struct note_walk walk = {(const char *)(module.bias + segment->p_vaddr), segment->p_memsz,
                             segment->p_align == 8 ? 8 : 4};
    if (!atomrt_module_maps(module, (uintptr_t)walk.next, walk.bytes_left, PF_R))
        return;
    while (!election->leader) {
        size_t size;
        const int32_t *distances =
            next_note(&walk, COPY_NOTE_NAME, sizeof COPY_NOTE_NAME, COPY_NOTE_TYPE, &size);
        if (!distances)
            return;
        size_t count = size / sizeof *distances;
        struct copy *copy = count > 0 ? follow_note(module, distances, count) : NULL;
        if (copy) {
            election->first_copy = election->first_copy ? election->first_copy : copy;
            /* Acquire pairs with settle. */
            election->leader = word_load(&copy->leader, ORDER_ACQUIRE);
        }
    }
}

static COLD void visit(void *election, struct module module)
{
    for (size_t i = 0; i < module.header_count; i++)
        if (module.headers[i].p_type == PT_NOTE)
            read_notes(election, module, &module.headers[i]);
}

static COLD int visit_listed(struct dl_phdr_info *info, size_t size, void *data)
{
    struct election *election = data;
    (void)size;
    visit(election, module_of(info));
    return election->leader != NULL;
}

static const struct leader *settle(struct copy *copy, const struct leader *proposed)
{
    /* Release and acquire hand over the leader's relocated function table. */
    word_replace(&copy->leader, 0, (uintptr_t)proposed, ORDER_ACQ_REL);
    return word_load(&copy->leader, ORDER_ACQUIRE);
}

static void hold_election(struct election *election)
{
    dl_iterate_phdr(visit_listed, election);
    struct copy *first_listed = election->first_copy ? election->first_copy : &atomrt_this_copy;
    if (!election->leader)
        atomrt_visit_unlisted_modules(visit, election);
    /*
     * Racing copies meet at the first one's pointer. Filling it in also ends the search of a copy
     * of release 0.1.0 there, before it can misread a note that has been moved.
     */
    const struct leader *leader = election->leader ? election->leader : election->candidate;
    election->leader = settle(&atomrt_this_copy, settle(first_listed, leader));
    election->first_copy = first_listed;
}

/* glibc holds the lock that guards every namespace's list during a callback. */
static COLD int hold_election_under_lock(struct dl_phdr_info *info, size_t size, void *election)
{
    (void)info, (void)size;
    hold_election(election);
    return 1;
}

COLD const struct leader *atomrt_elect_leader(const struct leader *candidate)
{
    struct election election = {.candidate = candidate};
    if (!dl_iterate_phdr(hold_election_under_lock, &election))
        hold_election(&election);
    /* A leader that no other copy points to can still be unloaded. */
    if (election.leader != candidate || election.first_copy != &atomrt_this_copy)
        election.leader->stay_loaded();
    return election.leader;
}
