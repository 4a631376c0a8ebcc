#include "adapter.h"

#include <Vadapter.h>

/* The RTL's "slv" side faces the managers, and its "mst" side the memory. */
#define DRIVE(side, channel, signal) rtl.side##_##channel##_##signal##_i = side.channel.signal;
#define SAMPLE(side, channel, signal) side.channel.signal = rtl.side##_##channel##_##signal##_o;

#define ADDRESS(X, side, channel) \
    X(side, channel, valid) \
    X(side, channel, id) \
    X(side, channel, addr) \
    X(side, channel, len) X(side, channel, size) X(side, channel, burst) X(side, channel, lock)

#define FROM_MANAGER(X, side) \
    ADDRESS(X, side, aw) \
    X(side, aw, atop) \
    ADDRESS(X, side, ar) \
    X(side, w, valid) \
    X(side, w, data) X(side, w, strb) X(side, w, last) X(side, b, ready) X(side, r, ready)

#define FROM_SUBORDINATE(X, side) \
    X(side, aw, ready) \
    X(side, w, ready) \
    X(side, ar, ready) \
    X(side, b, valid) \
    X(side, b, id) \
    X(side, b, resp) \
    X(side, r, valid) X(side, r, id) X(side, r, data) X(side, r, resp) X(side, r, last)

static Vadapter &after_reset()
{
    static Vadapter rtl;
    for (bool level : {true, false, true}) {
        rtl.rst_ni = level;
        rtl.eval();
    }
    return rtl;
}

void adapter_clock(axi_link *managers, axi_link *memory)
{
    static Vadapter &rtl = after_reset();
    axi_link &slv = *managers;
    axi_link &mst = *memory;
    FROM_MANAGER(DRIVE, slv)
    FROM_SUBORDINATE(DRIVE, mst)
    rtl.clk_i = 0;
    rtl.eval();
    FROM_SUBORDINATE(SAMPLE, slv)
    FROM_MANAGER(SAMPLE, mst)
    rtl.clk_i = 1;
    rtl.eval();
}
