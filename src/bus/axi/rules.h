/*
 * From signals back to a request, or to the rule that they break. The model also takes reads and
 * writes, in the shapes that the driver sends.
 */
#ifndef ATOMRT_BUS_AXI_RULES_H
#define ATOMRT_BUS_AXI_RULES_H

#include "shape.h"

INLINE bool is_strobed(const struct atomrt_axi_w *beat, unsigned lane)
{
    return beat->strb[lane / 8] >> lane % 8 & 1;
}

INLINE enum atomrt_axi_rule check_aw(const struct atomrt_axi_interface *interface,
                                     const struct atomrt_axi_aw *aw, bool takes_plain,
                                     unsigned *size)
{
    if (!is_bus_width(interface->bus_bytes))
        return ATOMRT_AXI_RULE_BUS_WIDTH;
    if (!is_atop(aw->atop) && !(takes_plain && !aw->atop))
        return ATOMRT_AXI_RULE_ATOP;
    unsigned beat_size = aw->size < 8 ? 1U << aw->size : ~0U;
    if (beat_size > interface->bus_bytes || (aw->len && beat_size != interface->bus_bytes))
        return ATOMRT_AXI_RULE_BEAT_SIZE;
    unsigned total = beat_size * (aw->len + 1U);
    *size = aw->atop == ATOMRT_AXI_COMPARE ? total / 2 : total;
    if (!is_power_of_two(total) || !is_value_size(aw->atop, *size))
        return ATOMRT_AXI_RULE_VALUE_SIZE;
    if (aw->addr & (*size - 1))
        return ATOMRT_AXI_RULE_ALIGNMENT;
    if (aw->burst != burst_for(aw->atop, *size, aw->addr))
        return ATOMRT_AXI_RULE_BURST;
    if (aw->lock > !aw->atop)
        return ATOMRT_AXI_RULE_LOCK;
    if (aw->snoop)
        return ATOMRT_AXI_RULE_SNOOP;
    if (interface->id_bits < 32 && aw->id >> interface->id_bits)
        return ATOMRT_AXI_RULE_ID_WIDTH;
    for (size_t i = 0; i < interface->ids_in_use_count; i++)
        if (interface->ids_in_use[i] == aw->id)
            return ATOMRT_AXI_RULE_ID_IN_USE;
    return ATOMRT_AXI_LEGAL;
}

INLINE enum atomrt_axi_rule check_w(unsigned bus_bytes, const struct atomrt_axi_aw *aw,
                                    unsigned total, const struct atomrt_axi_w *beats,
                                    size_t beat_count)
{
    if (beat_count != aw->len + 1U)
        return ATOMRT_AXI_RULE_LAST;
    unsigned first_lane = position_of(aw->addr, total, 0, bus_bytes).lane;
    for (size_t beat = 0; beat < beat_count; beat++) {
        if (beats[beat].last != (beat == aw->len))
            return ATOMRT_AXI_RULE_LAST;
        for (unsigned lane = 0; lane < bus_bytes; lane++) {
            bool is_in_window = lane - first_lane < total;
            if (is_strobed(&beats[beat], lane) ? !is_in_window : is_in_window && aw->atop)
                return ATOMRT_AXI_RULE_STROBES;
        }
    }
    return ATOMRT_AXI_LEGAL;
}

/* For signals that have passed both checks. */
INLINE void decode_request(unsigned bus_bytes, const struct atomrt_axi_aw *aw, unsigned size,
                           const struct atomrt_axi_w *beats, struct atomrt_axi_request *request)
{
    unsigned total = bytes_on_w(aw->atop, size);
    clear_bytes(request, sizeof *request);
    request->atop = aw->atop;
    request->size = size;
    request->address = aw->addr;
    for (unsigned i = 0; i < total; i++) {
        struct position at = position_of(aw->addr, total, i, bus_bytes);
        bool compares = is_compare_byte(aw->atop, size, aw->addr, i);
        (compares ? request->compare : request->operand)[i & (size - 1)] =
            beats[at.beat].data[at.lane];
    }
}

#endif
