/* From signals back to a request, or to the rule that they break. */
#include "shape.h"

static enum atomrt_axi_rule check_aw(const struct atomrt_axi_interface *interface,
                                     const struct atomrt_axi_aw *aw, unsigned *size)
{
    if (!is_bus_width(interface->bus_bytes))
        return ATOMRT_AXI_RULE_BUS_WIDTH;
    if (!is_atop(aw->atop))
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
    if (aw->lock)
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

static enum atomrt_axi_rule check_w(unsigned bus_bytes, const struct atomrt_axi_aw *aw,
                                    unsigned total, const struct atomrt_axi_w *beats,
                                    size_t beat_count)
{
    if (beat_count != aw->len + 1U)
        return ATOMRT_AXI_RULE_LAST;
    unsigned first_lane = position_of(aw->addr, total, 0, bus_bytes).lane;
    for (size_t beat = 0; beat < beat_count; beat++) {
        if (beats[beat].last != (beat == aw->len))
            return ATOMRT_AXI_RULE_LAST;
        for (unsigned lane = 0; lane < bus_bytes; lane++)
            if ((beats[beat].strb[lane / 8] >> lane % 8 & 1) != (lane - first_lane < total))
                return ATOMRT_AXI_RULE_STROBES;
    }
    return ATOMRT_AXI_LEGAL;
}

EXPORT enum atomrt_axi_rule atomrt_axi_check(const struct atomrt_axi_interface *interface,
                                             const struct atomrt_axi_aw *aw,
                                             const struct atomrt_axi_w *beats, size_t beat_count,
                                             struct atomrt_axi_request *request)
{
    unsigned size = 0;
    enum atomrt_axi_rule rule = check_aw(interface, aw, &size);
    unsigned total = bytes_on_w(aw->atop, size);
    if (rule == ATOMRT_AXI_LEGAL)
        rule = check_w(interface->bus_bytes, aw, total, beats, beat_count);
    if (rule != ATOMRT_AXI_LEGAL || !request)
        return rule;

    clear_bytes(request, sizeof *request);
    request->atop = aw->atop;
    request->size = size;
    request->address = aw->addr;
    for (unsigned i = 0; i < total; i++) {
        struct position at = position_of(aw->addr, total, i, interface->bus_bytes);
        bool compares = is_compare_byte(aw->atop, size, aw->addr, i);
        (compares ? request->compare : request->operand)[i & (size - 1)] =
            beats[at.beat].data[at.lane];
    }
    return rule;
}

EXPORT const char *atomrt_axi_rule_text(enum atomrt_axi_rule rule)
{
    static const char *const texts[] = {
        "no rule is broken",
        "the data bus is a power of two from 1 to 128 bytes wide",
        "AWATOP is from 0x10 to 0x31",
        "AWSIZE is at most the bus width, and exactly that in a burst of several beats",
        "a value is 1, 2, 4 or 8 bytes, or 16 in an AtomicCompare, which sends two",
        "AWADDR is a multiple of the value's size",
        "AWBURST is INCR, or WRAP for an AtomicCompare in the upper half of its window",
        "AWLOCK is 0",
        "AWSNOOP is 0",
        "the ID fits both AWID and RID",
        "no outstanding transaction has the same ID",
        "W has AWLEN + 1 beats, with WLAST on the last alone",
        "WSTRB is set for exactly the bytes of the data window"};
    return (unsigned)rule < COUNT_OF(texts) ? texts[rule] : "unknown rule";
}
