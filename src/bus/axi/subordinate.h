/* What a subordinate has, for the driver and the model. */
#ifndef ATOMRT_BUS_AXI_SUBORDINATE_H
#define ATOMRT_BUS_AXI_SUBORDINATE_H

#include "shape.h"

/* A declaration without its callback and its spare room. Sizes are or-ed together. */
struct features {
    uint16_t operations;
    uint8_t store_sizes, load_sizes, swap_sizes, compare_sizes, exclusive_sizes, plain_sizes;
};

enum { INTEGER_SIZES = 1 | 2 | 4 | 8, ALL_SIZES = INTEGER_SIZES | LARGEST_VALUE };

/* Returns false, and changes nothing, if no subordinate can be like that. */
INLINE bool take_declaration(struct features *features,
                             const struct atomrt_axi_subordinate *declared)
{
    unsigned arithmetic_sizes = declared->store_sizes | declared->load_sizes;
    unsigned plain_size = declared->plain_size;
    for (size_t i = 0; i < COUNT_OF(declared->reserved); i++)
        if (declared->reserved[i])
            return false;
    if ((arithmetic_sizes | declared->swap_sizes) > INTEGER_SIZES ||
        (declared->compare_sizes | declared->exclusive_sizes) > ALL_SIZES ||
        (arithmetic_sizes && !declared->operations) || (plain_size && !is_bus_width(plain_size)))
        return false;
    features->operations = declared->operations;
    features->store_sizes = declared->store_sizes;
    features->load_sizes = declared->load_sizes;
    features->swap_sizes = declared->swap_sizes;
    features->compare_sizes = declared->compare_sizes;
    features->exclusive_sizes = declared->exclusive_sizes;
    features->plain_sizes = plain_size ? (2 * plain_size - 1) & ALL_SIZES : 0;
    return true;
}

/* `atop` is a defined one, or 0 for none. */
INLINE unsigned atomic_sizes(const struct features *features, unsigned atop)
{
    if (atop >= ATOMRT_AXI_SWAP)
        return atop == ATOMRT_AXI_SWAP ? features->swap_sizes : features->compare_sizes;
    if (!atop || !(features->operations >> (atop & 15) & 1))
        return 0;
    return atop & ATOMRT_AXI_LOAD ? features->load_sizes : features->store_sizes;
}

#endif
