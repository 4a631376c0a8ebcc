/* The PCI functions of one machine, from a dump or from the live system. */
#ifndef ATOMRT_TOOLS_PCIE_MACHINE_H
#define ATOMRT_TOOLS_PCIE_MACHINE_H

#include "atomrt/pcie_path.h"

enum { CONFIG_SIZE = 4096, LONGEST_NAME = 200 };

/* Why something about a function may be unknown. */
enum cause {
    CAUSE_TRUNCATED,
    CAUSE_DENIED,
    CAUSE_HEADER_ONLY,
    CAUSE_NO_DETAIL,
    CAUSE_OLD_LSPCI,
    CAUSE_BROKEN
};

struct device {
    struct atomrt_pcie_function function; /* first, so that a finding leads back here */
    uint64_t address;                     /* domain, bus, device and function, as in a routing ID */
    char *name;
    size_t position; /* in the input */
    enum cause cause;
    uint16_t vendor, product; /* 0 if not known */
    uint8_t secondary_bus, subordinate_bus;
    bool is_bridge;
    bool is_multifunction;
    bool is_virtual_function;
    bool has_children;
};

struct machine {
    struct device *devices; /* once linked: by address, and never null */
    size_t count;
    size_t capacity;
    bool is_live;
};

static inline const struct device *device_of(const struct atomrt_pcie_function *function)
{
    return (const struct device *)function;
}

/* Takes over the device's name. */
void add_device(struct machine *machine, struct device device);
void read_config(struct device *device, const unsigned char *config, size_t length);

/* How much is known, for choosing between two accounts of one function. */
unsigned knowledge_of(const struct device *device);

/* Sorts, drops duplicates and finds each function's bridge. */
void link_machine(struct machine *machine);
void free_machine(struct machine *machine);
const struct device *find_device(const struct machine *machine, uint64_t address);

/* Reads [DOMAIN:]BUS:DEVICE.FUNCTION. Returns the end, or null if the text starts with none. */
const char *parse_address(const char *text, uint64_t *address);

struct address_text {
    char text[24];
};
struct address_text address_text(uint64_t address);

/* Changes the text, which ends with a null character. */
void parse_dump(char *text, struct machine *machine);

void read_live_machine(struct machine *machine);
void look_up_missing_names(struct machine *machine);

#endif
