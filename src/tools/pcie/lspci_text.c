/* Goes by words, never by indentation or line ends, which pasting destroys. */
#include "tools/pcie/lspci_text.h"

#include "base/base.h"

#include <stdlib.h>
#include <string.h>

enum {
    CAPABILITY_BITS = ATOMRT_PCIE_ROUTING | ATOMRT_PCIE_ALL_SIZES,
    CONTROL_BITS = ATOMRT_PCIE_REQUESTER_ENABLE | ATOMRT_PCIE_EGRESS_BLOCKING
};

static const struct flag {
    const char *label;
    const char *name;
    uint32_t bit;
} flags[] = {{"AtomicOpsCap:", "Routing", ATOMRT_PCIE_ROUTING},
             {"AtomicOpsCap:", "32bit", ATOMRT_PCIE_32},
             {"AtomicOpsCap:", "64bit", ATOMRT_PCIE_64},
             {"AtomicOpsCap:", "128bitCAS", ATOMRT_PCIE_128_CAS},
             {"AtomicOpsCtl:", "ReqEn", ATOMRT_PCIE_REQUESTER_ENABLE},
             {"AtomicOpsCtl:", "EgressBlck", ATOMRT_PCIE_EGRESS_BLOCKING},
             {"ACSCtl:", "ReqRedir", ATOMRT_PCIE_ACS_REDIRECT},
             {"Control:", "Mem", ATOMRT_PCIE_MEMORY_DECODE},
             {"Control:", "BusMaster", ATOMRT_PCIE_BUS_MASTER}};

static const struct {
    const char *name;
    enum atomrt_pcie_role role;
} roles[] = {{"Endpoint", ATOMRT_PCIE_ENDPOINT},
             {"Legacy Endpoint", ATOMRT_PCIE_LEGACY_ENDPOINT},
             {"Root Port", ATOMRT_PCIE_ROOT_PORT},
             {"Upstream Port", ATOMRT_PCIE_UPSTREAM_PORT},
             {"Downstream Port", ATOMRT_PCIE_DOWNSTREAM_PORT},
             {"PCI-Express to PCI", ATOMRT_PCIE_TO_PCI_BRIDGE},
             {"PCI/PCI-X to PCI-Express", ATOMRT_PCIE_FROM_PCI_BRIDGE},
             {"Root Complex Integrated Endpoint", ATOMRT_PCIE_INTEGRATED_ENDPOINT},
             {"Root Complex Event Collector", ATOMRT_PCIE_EVENT_COLLECTOR}};

/* Returns what follows `prefix`, or null. */
static const char *after(const char *text, const char *prefix)
{
    return strncmp(text, prefix, strlen(prefix)) == 0 ? text + strlen(prefix) : NULL;
}

void begin_description(struct description *description)
{
    *description = (struct description){
        .device = {.function.role = ATOMRT_PCIE_UNKNOWN_ROLE, .cause = CAUSE_NO_DETAIL},
        .label = ""};
}

/* Such as "(v2) Root Port (Slot+), MSI 00". Plain `lspci -v` leaves the version out. */
static void read_express(struct atomrt_pcie_function *function, const char *text)
{
    bool is_old = after(text, "(v1) ") || after(text, "(v0) ");
    if (after(text, "(v") && strchr(text, ' '))
        text = strchr(text, ' ') + 1;
    for (size_t i = 0; i < COUNT_OF(roles); i++)
        if (after(text, roles[i].name))
            function->role = roles[i].role;
    if (is_old)
        function->clear |= CAPABILITY_BITS | CONTROL_BITS;
}

static void read_capability(struct description *description, const char *text)
{
    const char *name = strstr(text, "] ");
    if (strstr(text, "access denied")) {
        description->device.cause = CAUSE_DENIED;
    } else if (strstr(text, "<chain ")) {
        description->device.cause = CAUSE_BROKEN;
    } else if (name) {
        description->lists_capabilities = true;
        description->lists_extended |= name - text >= (ptrdiff_t)strlen("[100");
        description->lists_acs |= after(name, "] Access Control") != NULL;
        if (after(name, "] Express ") &&
            description->device.function.role == ATOMRT_PCIE_UNKNOWN_ROLE)
            read_express(&description->device.function, after(name, "] Express "));
    }
}

/* Only a number that a comma ends is known to be whole. */
static uint8_t bus_number(const char *line, const char *name)
{
    const char *field = strstr(line, name);
    char *end = NULL;
    unsigned long number = field ? strtoul(field + strlen(name), &end, 16) : 0;
    return end && *end == ',' && number <= UINT8_MAX ? (uint8_t)number : 0;
}

static void read_word(struct description *description, const char *word)
{
    struct atomrt_pcie_function *function = &description->device.function;
    size_t length = strlen(word);
    char last = word[length - 1];
    if (last == ':') {
        description->label = word;
        description->reaches_control_2 |= strcmp(word, "DevCtl2:") == 0;
    }
    for (const struct flag *flag = flags;
         (last == '+' || last == '-') && flag < flags + COUNT_OF(flags); flag++)
        if (strcmp(description->label, flag->label) == 0 &&
            after(word, flag->name) == word + length - 1 &&
            !((function->set | function->clear) & flag->bit))
            *(last == '+' ? &function->set : &function->clear) |= flag->bit;
}

void read_description_line(struct description *description, char *line)
{
    struct device *device = &description->device;
    if (after(line, "Capabilities: ")) {
        read_capability(description, after(line, "Capabilities: "));
    } else if (after(line, "Bus: primary=")) {
        device->is_bridge = true;
        device->secondary_bus = bus_number(line, "secondary=");
        device->subordinate_bus = bus_number(line, "subordinate=");
    }
    if (device->cause == CAUSE_NO_DETAIL && (after(line, "Control: ") || after(line, "DevCap: ")))
        device->cause = CAUSE_TRUNCATED;
    description->lacks_capabilities |= after(line, "Status: Cap-") != NULL;
    description->reaches_driver |= after(line, "Kernel ") != NULL;
    for (char *rest, *word = strtok_r(line, " ,", &rest); word; word = strtok_r(NULL, " ,", &rest))
        read_word(description, word);
}

void end_description(struct description *description, bool is_followed)
{
    struct device *device = &description->device;
    struct atomrt_pcie_function *function = &device->function;
    uint32_t known = function->set | function->clear;
    bool is_whole =
        (is_followed || description->reaches_driver) && device->cause == CAUSE_TRUNCATED;
    if (function->role == ATOMRT_PCIE_UNKNOWN_ROLE &&
        (description->lacks_capabilities || (is_whole && description->lists_capabilities)))
        function->role = ATOMRT_PCIE_CONVENTIONAL;
    if (is_whole && description->lists_extended && !description->lists_acs)
        function->clear |= ATOMRT_PCIE_ACS_REDIRECT & ~known;
    /* lspci leaves out the completer bits of an endpoint that has no memory to complete on. */
    if (function->role <= ATOMRT_PCIE_LEGACY_ENDPOINT && description->reaches_control_2 &&
        (known & CONTROL_BITS))
        function->clear |= CAPABILITY_BITS & ~known;
    if (is_whole && description->reaches_control_2 && !(known & (CAPABILITY_BITS | CONTROL_BITS)))
        device->cause = CAUSE_OLD_LSPCI;
}
