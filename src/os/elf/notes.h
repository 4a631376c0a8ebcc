/* Walking the ELF notes of a loaded module. */
#ifndef ATOMRT_OS_ELF_NOTES_H
#define ATOMRT_OS_ELF_NOTES_H

#include "base/base.h"

#include <string.h>

/* The same at either word size. */
struct note_header {
    uint32_t name_size;
    uint32_t descriptor_size;
    uint32_t type;
};

struct note_walk {
    const char *next;
    size_t bytes_left;
    size_t alignment;
};

INLINE size_t round_up(size_t size, size_t alignment)
{
    return (size + alignment - 1) & ~(alignment - 1);
}

/* The next such note's descriptor and its size. Null at the end, or at a note that does not fit. */
INLINE const void *next_note(struct note_walk *walk, const char *name, size_t name_size,
                             uint32_t type, size_t *descriptor_size)
{
    while (walk->bytes_left >= sizeof(struct note_header)) {
        const struct note_header *note = (const void *)walk->next;
        if (note->name_size > walk->bytes_left || note->descriptor_size > walk->bytes_left)
            return NULL;
        size_t descriptor = round_up(sizeof *note + note->name_size, walk->alignment);
        size_t length = round_up(descriptor + note->descriptor_size, walk->alignment);
        if (length > walk->bytes_left)
            return NULL;
        walk->next += length;
        walk->bytes_left -= length;
        if (note->type == type && note->name_size == name_size &&
            memcmp(note + 1, name, name_size) == 0) {
            *descriptor_size = note->descriptor_size;
            return (const char *)note + descriptor;
        }
    }
    return NULL;
}

#endif
