#include "trace/places.h"

#include "os/linux/maps.h"

/* The path is the line's last field, and has its first slash. A longer one is cut short. */
static bool read_path(struct reader *reader, struct traced_module *module)
{
    size_t length = 0;
    for (int character = skip_to(reader, '/'); character != '\n' && character != END_OF_FILE;
         character = next_character(reader))
        if (length + 1 < sizeof module->path)
            module->path[length++] = (char)character;
    return length > 0;
}

bool atomrt_find_place(uintptr_t address, struct traced_module *module, uintptr_t *offset)
{
    struct reader reader = {.file = open_maps()};
    if (reader.file < 0)
        return false;
    bool is_found = false;
    do {
        uint64_t start = next_address(&reader);
        if (next_address(&reader) > address && start <= address) {
            skip_to(&reader, ' ');
            *offset = (uintptr_t)(next_address(&reader) + address - start);
            is_found = read_path(&reader, module);
            break;
        }
    } while (skip_to(&reader, '\n') != END_OF_FILE);
    syscall(SYS_close, reader.file);
    return is_found;
}
