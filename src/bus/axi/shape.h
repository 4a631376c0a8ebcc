/* Where an atomic transaction's bytes travel. */
#ifndef ATOMRT_BUS_AXI_SHAPE_H
#define ATOMRT_BUS_AXI_SHAPE_H

#include "atomrt/axi.h"
#include "bus/driver.h"

INLINE bool is_power_of_two(unsigned number)
{
    return number != 0 && (number & (number - 1)) == 0;
}

INLINE bool is_bus_width(unsigned bytes)
{
    return is_power_of_two(bytes) && bytes <= ATOMRT_AXI_WIDEST_BUS;
}

INLINE bool is_atop(unsigned atop)
{
    return atop >= ATOMRT_AXI_STORE && atop <= ATOMRT_AXI_COMPARE;
}

INLINE bool is_value_size(unsigned atop, unsigned size)
{
    return is_power_of_two(size) && size <= (atop == ATOMRT_AXI_COMPARE ? 16U : 8U);
}

INLINE unsigned bytes_on_w(unsigned atop, unsigned size)
{
    return atop == ATOMRT_AXI_COMPARE ? 2 * size : size;
}

/* A Compare whose address is the upper half of its window wraps. */
INLINE unsigned burst_for(unsigned atop, unsigned size, uint64_t address)
{
    return address & (bytes_on_w(atop, size) - 1) ? ATOMRT_AXI_WRAP : ATOMRT_AXI_INCR;
}

struct position {
    unsigned beat;
    unsigned lane;
};

/* Of byte `index` in the aligned `span` bytes around `address`. Beats ascend, even in a WRAP. */
INLINE struct position position_of(uint64_t address, unsigned span, unsigned index,
                                   unsigned bus_bytes)
{
    return (struct position){index / bus_bytes,
                             (((unsigned)address & ~(span - 1)) + index) % bus_bytes};
}

/* Whether byte `index` of a request's window belongs to the compare value, which is at AWADDR. */
INLINE bool is_compare_byte(unsigned atop, unsigned size, uint64_t address, unsigned index)
{
    return atop == ATOMRT_AXI_COMPARE && ((index ^ (unsigned)address) & size) == 0;
}

#endif
