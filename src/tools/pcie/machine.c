#include "tools/pcie/machine.h"

#include "tools/common.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

enum { BUS_COUNT = 256 };

void add_device(struct machine *machine, struct device device)
{
    if (machine->count == machine->capacity) {
        machine->capacity = 2 * machine->capacity + 16;
        machine->devices = resize_array(machine->devices, machine->capacity, sizeof device);
    }
    device.position = machine->count;
    machine->devices[machine->count++] = device;
}

void read_config(struct device *device, const unsigned char *config, size_t length)
{
    enum {
        HEADER_TYPE = 0x0e,
        SECONDARY_BUS = 0x19,
        SUBORDINATE_BUS = 0x1a,
        HEADER_SIZE = 64,
        CARDBUS_HEADER_SIZE = 128
    };
    bool is_sound = atomrt_pcie_read_config(config, length, &device->function);
    unsigned type = length > HEADER_TYPE ? config[HEADER_TYPE] & 0x7f : 0;
    device->cause = !is_sound                                                   ? CAUSE_BROKEN
                    : length == (type == 2 ? CARDBUS_HEADER_SIZE : HEADER_SIZE) ? CAUSE_HEADER_ONLY
                                                                                : CAUSE_TRUNCATED;
    if (length <= SUBORDINATE_BUS || config[HEADER_TYPE] == 0xff)
        return;
    device->vendor = (uint16_t)(config[0] | config[1] << 8);
    device->product = (uint16_t)(config[2] | config[3] << 8);
    device->is_virtual_function = device->vendor == 0xffff;
    device->is_multifunction = config[HEADER_TYPE] & 0x80;
    device->is_bridge = type == 1 || type == 2;
    device->secondary_bus = device->is_bridge ? config[SECONDARY_BUS] : 0;
    device->subordinate_bus = device->is_bridge ? config[SUBORDINATE_BUS] : 0;
}

unsigned knowledge_of(const struct device *device)
{
    const struct atomrt_pcie_function *function = &device->function;
    return 64U * (function->role != ATOMRT_PCIE_UNKNOWN_ROLE) +
           2U * (unsigned)__builtin_popcount(function->set | function->clear) +
           (device->secondary_bus != 0) + (device->cause != CAUSE_NO_DETAIL);
}

/* Of several accounts of one function, the fullest comes first, and then the latest. */
static int compare_devices(const void *first, const void *second)
{
    const struct device *left = first;
    const struct device *right = second;
    if (left->address != right->address)
        return left->address < right->address ? -1 : 1;
    if (knowledge_of(left) != knowledge_of(right))
        return knowledge_of(left) > knowledge_of(right) ? -1 : 1;
    return (left->position < right->position) - (left->position > right->position);
}

static void sort_and_drop_duplicates(struct machine *machine)
{
    size_t kept = 0;
    bool has_warned = false;
    machine->devices = resize_array(machine->devices, machine->count, sizeof *machine->devices);
    machine->capacity = machine->count;
    qsort(machine->devices, machine->count, sizeof *machine->devices, compare_devices);
    for (struct device *device = machine->devices; device < machine->devices + machine->count;
         device++) {
        const struct device *previous = kept ? &machine->devices[kept - 1] : NULL;
        if (!previous || previous->address != device->address) {
            machine->devices[kept++] = *device;
            continue;
        }
        if (!has_warned && ((previous->function.set & device->function.clear) |
                            (previous->function.clear & device->function.set))) {
            print_warning(
                "the input describes %s twice, and differently; using the fuller or later one",
                address_text(device->address).text);
            has_warned = true;
        }
        free(device->name);
    }
    machine->count = kept;
}

/* What hangs on a link or inside a switch is PCIe, so there the capability has been cut out. */
static void doubt_conventional(struct device *device, const struct device *bridge)
{
    enum atomrt_pcie_role role = bridge->function.role;
    if (device->function.role == ATOMRT_PCIE_CONVENTIONAL && !device->function.is_below_gap &&
        role >= ATOMRT_PCIE_ROOT_PORT && role <= ATOMRT_PCIE_DOWNSTREAM_PORT)
        device->function.role = ATOMRT_PCIE_UNKNOWN_ROLE;
}

static void link_domain(struct device *first, const struct device *end)
{
    /*
     * The innermost bridge whose range holds each bus. Only a higher bus counts, which rules out
     * loops.
     */
    struct device *bridges[BUS_COUNT] = {0};
    for (struct device *device = first; device < end; device++) {
        unsigned own_bus = device->address >> 8 & 0xff;
        struct device *bridge = bridges[own_bus];
        if (bridge) {
            bridge->has_children = true;
            device->function.parent = &bridge->function;
            device->function.is_below_gap =
                bridge->secondary_bus != own_bus && !device->is_virtual_function;
            doubt_conventional(device, bridge);
        }
        unsigned secondary = device->secondary_bus;
        for (unsigned bus = secondary;
             secondary > own_bus && (bus == secondary || bus <= device->subordinate_bus); bus++)
            if (!bridges[bus] || bridges[bus]->secondary_bus < secondary)
                bridges[bus] = device;
        if (device > first && device[-1].address >> 3 == device->address >> 3)
            device[-1].is_multifunction = device->is_multifunction = true;
    }
}

void link_machine(struct machine *machine)
{
    sort_and_drop_duplicates(machine);
    for (size_t first = 0, end = 0; first < machine->count; first = end) {
        while (end < machine->count &&
               machine->devices[end].address >> 16 == machine->devices[first].address >> 16)
            end++;
        link_domain(&machine->devices[first], &machine->devices[end]);
    }
}

void free_machine(struct machine *machine)
{
    for (size_t i = 0; i < machine->count; i++)
        free(machine->devices[i].name);
    free(machine->devices);
}

const struct device *find_device(const struct machine *machine, uint64_t address)
{
    for (size_t i = 0; i < machine->count; i++)
        if (machine->devices[i].address == address)
            return &machine->devices[i];
    return NULL;
}

const char *parse_address(const char *text, uint64_t *address)
{
    uint64_t fields[3];
    size_t count = 0;
    do {
        size_t digits = 0;
        while (digits <= 8 && isxdigit((unsigned char)text[digits]))
            digits++;
        if (digits == 0 || digits > 8 || count == 3 || (text[digits] != ':' && text[digits] != '.'))
            return NULL;
        fields[count++] = strtoul(text, NULL, 16);
        text += digits + 1;
    } while (text[-1] == ':');
    if (count < 2 || fields[count - 2] > 0xff || fields[count - 1] > 0x1f || *text < '0' ||
        *text > '7')
        return NULL;
    *address = (count == 3 ? fields[0] << 16 : 0) | fields[count - 2] << 8 |
               fields[count - 1] << 3 | (unsigned)(*text - '0');
    return text + 1;
}

struct address_text address_text(uint64_t address)
{
    struct address_text result;
    snprintf(result.text, sizeof result.text, "%04" PRIx32 ":%02x:%02x.%u",
             (uint32_t)(address >> 16), (unsigned)(address >> 8 & 0xff),
             (unsigned)(address >> 3 & 0x1f), (unsigned)(address & 7));
    return result;
}
