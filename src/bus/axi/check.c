/* The checker of atomic transactions, and its rules in words. */
#include "rules.h"

EXPORT enum atomrt_axi_rule atomrt_axi_check(const struct atomrt_axi_interface *interface,
                                             const struct atomrt_axi_aw *aw,
                                             const struct atomrt_axi_w *beats, size_t beat_count,
                                             struct atomrt_axi_request *request)
{
    unsigned size = 0;
    enum atomrt_axi_rule rule = check_aw(interface, aw, false, &size);
    if (rule == ATOMRT_AXI_LEGAL)
        rule = check_w(interface->bus_bytes, aw, bytes_on_w(aw->atop, size), beats, beat_count);
    if (rule == ATOMRT_AXI_LEGAL && request)
        decode_request(interface->bus_bytes, aw, size, beats, request);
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
        "WSTRB is set for exactly the bytes of the data window",
        "the subordinate has this transaction at this size"};
    return (unsigned)rule < COUNT_OF(texts) ? texts[rule] : "unknown rule";
}
