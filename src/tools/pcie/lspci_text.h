/* What `lspci -vvv` says of one function. */
#ifndef ATOMRT_TOOLS_PCIE_LSPCI_TEXT_H
#define ATOMRT_TOOLS_PCIE_LSPCI_TEXT_H

#include "tools/pcie/machine.h"

struct description {
    struct device device;
    const char *label; /* of the register whose flags are being read; it may span lines */
    bool lists_capabilities, lacks_capabilities, reaches_driver, reaches_control_2;
    bool lists_extended, lists_acs;
};

void begin_description(struct description *description);
void read_description_line(struct description *description, char *line);

/* `is_followed` tells whether another function comes after it, which shows that it is whole. */
void end_description(struct description *description, bool is_followed);

#endif
