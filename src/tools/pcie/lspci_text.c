/* Goes by words and their order, since pasting destroys indentation and line ends. */
#include "tools/pcie/lspci_text.h"

#include "base/base.h"
#include "tools/pcie/words.h"

enum {
    CAPABILITY_BITS = ATOMRT_PCIE_ROUTING | ATOMRT_PCIE_ALL_SIZES,
    CONTROL_BITS = ATOMRT_PCIE_REQUESTER_ENABLE | ATOMRT_PCIE_EGRESS_BLOCKING
};

/* `first` is the sorts that print the flag first on its line, and `later` those that print it
 * later. */
static const struct flag {
    const char *name;
    enum place label;
    uint32_t bit;
    unsigned first, later;
} flags[] = {
    {"Routing", PLACE_ATOMIC_CAPABILITIES, ATOMRT_PCIE_ROUTING, SORT_ROOT | SORT_SWITCH, 0},
    {"32bit", PLACE_ATOMIC_CAPABILITIES, ATOMRT_PCIE_32, SORT_OTHER, ANY_SORT},
    {"64bit", PLACE_ATOMIC_CAPABILITIES, ATOMRT_PCIE_64, 0, ANY_SORT},
    {"128bitCAS", PLACE_ATOMIC_CAPABILITIES, ATOMRT_PCIE_128_CAS, 0, ANY_SORT},
    {"ReqEn", PLACE_ATOMIC_CONTROL, ATOMRT_PCIE_REQUESTER_ENABLE, SORT_ROOT | SORT_OTHER, 0},
    {"EgressBlck", PLACE_ATOMIC_CONTROL, ATOMRT_PCIE_EGRESS_BLOCKING, SORT_SWITCH, SORT_ROOT},
    {"ReqRedir", PLACE_EXTENDED_CAPABILITY, ATOMRT_PCIE_ACS_REDIRECT, ANY_SORT, ANY_SORT},
    {"PresDet", PLACE_SLOT_STATUS, HOLDS_CARD, ANY_SORT, ANY_SORT},
    {"Mem", PLACE_CONTROL, ATOMRT_PCIE_MEMORY_DECODE, ANY_SORT, ANY_SORT},
    {"BusMaster", PLACE_CONTROL, ATOMRT_PCIE_BUS_MASTER, ANY_SORT, ANY_SORT}};

static const struct {
    const char *name;
    enum atomrt_pcie_role role;
    unsigned sort;
} roles[] = {{"Endpoint", ATOMRT_PCIE_ENDPOINT, SORT_OTHER},
             {"Legacy Endpoint", ATOMRT_PCIE_LEGACY_ENDPOINT, SORT_OTHER},
             {"Root Port", ATOMRT_PCIE_ROOT_PORT, SORT_ROOT},
             {"Upstream Port", ATOMRT_PCIE_UPSTREAM_PORT, SORT_SWITCH},
             {"Downstream Port", ATOMRT_PCIE_DOWNSTREAM_PORT, SORT_SWITCH},
             {"PCI-Express to PCI", ATOMRT_PCIE_TO_PCI_BRIDGE, SORT_OTHER},
             {"PCI/PCI-X to PCI-Express", ATOMRT_PCIE_FROM_PCI_BRIDGE, SORT_OTHER},
             {"Root Complex Integrated", ATOMRT_PCIE_INTEGRATED_ENDPOINT, SORT_OTHER},
             {"Root Complex Event", ATOMRT_PCIE_EVENT_COLLECTOR, SORT_OTHER}};

struct description begin_description(uint64_t address, unsigned line)
{
    return (struct description){.device = unread_device(address, line)};
}

static void reach(struct description *description, enum place place)
{
    bool repeats = place == PLACE_CAPABILITY || place >= PLACE_LATER_CAPABILITY;
    if (place < description->place || (place == description->place && !repeats))
        description->is_disordered = true;
    else
        description->place = place;
    description->seen |= 1U << place;
}

static void narrow(struct description *description, unsigned sorts)
{
    description->ruled_out |= ANY_SORT & ~sorts;
    description->is_disordered |= description->ruled_out == ANY_SORT;
}

/* Such as "(v2) Root Port (Slot+), MSI 00". Plain `lspci -v` leaves the version out. */
static void read_express(struct description *description, const char *text)
{
    struct atomrt_pcie_function *function = &description->device.function;
    if (after(text, "(v1) ") || after(text, "(v0) "))
        function->clear |= CAPABILITY_BITS | CONTROL_BITS;
    if (after(text, "(v"))
        text = next_word(text);
    for (size_t i = 0; i < COUNT_OF(roles); i++)
        if (after(text, roles[i].name)) {
            function->role = roles[i].role;
            narrow(description, roles[i].sort);
        }
    function->set |= after(text, "Root Port (Slot+") ? HAS_SLOT : 0;
    function->clear |= after(text, "Root Port (Slot-") ? HAS_SLOT : 0;
}

/* Such as "[100 v1] Access Control Services". Returns its place. */
static enum place read_capability(struct description *description, const char *text)
{
    enum place place =
        description->place < PLACE_EXPRESS ? PLACE_CAPABILITY : PLACE_LATER_CAPABILITY;
    if (after(text, "<access denied"))
        description->device.cause = CAUSE_DENIED;
    if (*text != '[' || !is_hex(text + 1, 2))
        return PLACE_ANY;
    const char *name = next_word(text);
    if (*name == 'v')
        name = next_word(name);
    if (after(name, "<chain ")) {
        description->device.cause = CAUSE_BROKEN;
        return PLACE_ANY;
    }
    description->is_in_product_data = after(name, "Vital Product Data") != NULL;
    description->lists_acs |= after(name, "Access Control") != NULL;
    description->is_plain_pci |= after(name, "PCI-X ") != NULL;
    if (is_hex(text + 3, 1))
        return PLACE_EXTENDED_CAPABILITY;
    uint64_t offset = (uint64_t)1 << hex_value(text + 1, 2) / 4;
    description->is_disordered |= (description->offsets & offset) != 0;
    description->offsets |= offset;
    if (!after(name, "Express "))
        return place;
    read_express(description, next_word(name));
    return PLACE_EXPRESS;
}

/* Only a number that a comma ends is known to be whole. */
static uint8_t bus_number(const char *word, const char *name)
{
    const char *number = after(word, name);
    return number && is_hex(number, 2) && number[2] == ',' ? (uint8_t)hex_value(number, 2) : 0;
}

static void read_buses(struct description *description, const char *text)
{
    const char *word = next_word(text);
    uint8_t secondary = bus_number(word, "secondary=");
    uint8_t subordinate = bus_number(next_word(word), "subordinate=");
    description->device.is_bridge = true;
    description->device.buses =
        (struct bus_range){secondary, subordinate ? subordinate : secondary, subordinate != 0};
    description->has_stray_buses |= description->is_disordered || description->place >= PLACE_BUS;
}

/* PCI Express holds these at zero. */
static bool has_plain_pci_timing(const char *status)
{
    static const char *const signs[] = {"66MHz+", "FastB2B+", "DEVSEL=medium", "DEVSEL=slow", NULL};
    for (unsigned words = 0; words < 6; words++, status = next_word(status))
        if (after_any(status, signs))
            return true;
    return false;
}

static enum place read_label(struct description *description, const struct label *label,
                             const char *text)
{
    enum place place = label->place;
    if (place == PLACE_CAPABILITY)
        place = read_capability(description, text);
    else if (place == PLACE_BUS)
        read_buses(description, text);
    else if (place == PLACE_STATUS)
        description->is_plain_pci |= *text == '-' || has_plain_pci_timing(text);
    else if (place == PLACE_ROOT_CONTROL)
        narrow(description, SORT_ROOT | SORT_OTHER);
    description->is_bound_as_port |= place == PLACE_DRIVER && after(text, " pcieport");
    description->lists_acs |= label->place == PLACE_EXTENDED_CAPABILITY;
    if (place == PLACE_STATUS && *text == '-')
        description->device.function.role = ATOMRT_PCIE_CONVENTIONAL;
    /* The flags under ACSCap have the same names as those under ACSCtl. */
    description->label = after(label->text, "ACSCap") ? PLACE_ANY : label->place;
    description->flags_read = 0;
    if (place != PLACE_ANY)
        reach(description, place);
    return place;
}

/* A label's flags end at the first other word, so that a remark beside them is none of them. */
static void read_flag(struct description *description, const char *word)
{
    struct atomrt_pcie_function *function = &description->device.function;
    size_t length = flag_length(word);
    if (length == 0 && isalnum((unsigned char)*word))
        description->label = PLACE_ANY;
    for (const struct flag *flag = flags; length && flag < flags + COUNT_OF(flags); flag++) {
        if (flag->label != description->label || after(word, flag->name) != word + length)
            continue;
        narrow(description, description->flags_read ? flag->later : flag->first);
        description->is_disordered |= ((function->set | function->clear) & flag->bit) != 0;
        description->flags_read |= flag->bit;
        *(word[length] == '+' ? &function->set : &function->clear) |= flag->bit;
    }
}

enum place read_description_line(struct description *description, const char *text)
{
    enum place first = PLACE_ANY;
    description->is_in_name = may_end_in_name(text, description->is_in_name);
    for (const char *word = text + marks_before(text); *word; word = next_word(word)) {
        const struct label *label = label_at(word);
        if (!label) {
            read_flag(description, word + strspn(word, "~"));
            continue;
        }
        word = after(word, label->text);
        enum place place = read_label(description, label, word);
        first = first == PLACE_ANY ? place : first;
    }
    return first;
}
