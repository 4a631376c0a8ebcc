/* Tells the lines of `lspci -vvv` from what people write around them. */
#ifndef ATOMRT_TOOLS_PCIE_VOCABULARY_H
#define ATOMRT_TOOLS_PCIE_VOCABULARY_H

#include <stdbool.h>
#include <stddef.h>

/* lspci prints these in this order, so one that is out of place belongs to another function. */
enum place {
    PLACE_ANY,
    PLACE_CONTROL,
    PLACE_STATUS,
    PLACE_BUS,
    PLACE_BRIDGE_CONTROL,
    PLACE_CAPABILITY,
    PLACE_EXPRESS,
    PLACE_DEVICE_CAPABILITIES,
    PLACE_DEVICE_CONTROL,
    PLACE_LINK_CAPABILITIES,
    PLACE_LINK_CONTROL,
    PLACE_SLOT_STATUS,
    PLACE_ROOT_CONTROL,
    PLACE_CAPABILITIES_2,
    PLACE_ATOMIC_CAPABILITIES,
    PLACE_CONTROL_2,
    PLACE_ATOMIC_CONTROL,
    PLACE_LINK_STATUS_2,
    PLACE_LATER_CAPABILITY,
    PLACE_EXTENDED_CAPABILITY,
    PLACE_DRIVER,
    PLACE_HEX
};

/* The words that one of its lines begins with. */
struct label {
    const char *text;
    enum place place;
};

/* Or null. */
const struct label *label_at(const char *text);

/* The first word that begins a label, or the end of the text. */
const char *find_label(const char *text);

/* The length of "Name+" or "Name-" without its sign, or 0. */
size_t flag_length(const char *word);

/* Where a line stands in a function's description. */
struct setting {
    enum place place;
    bool is_indented;
    bool is_in_product_data; /* which is free text */
    bool follows_name;       /* which it may go on with */
};

/* Whether the line ends in a name or a path, which a wrap may have moved to the next line. */
bool may_end_in_name(const char *text, bool follows_name);

/* Whether lspci may have printed it there, perhaps as the rest of a wrapped line. */
bool could_be_printed(const char *text, struct setting setting);

#endif
