/* Where a transaction's bytes travel. An `atop` of 0 is a read or a write. */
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
    return is_power_of_two(size) && size <= (atop == ATOMRT_AXI_COMPARE || !atop ? 16U : 8U);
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

/* Fills in all but the ID, for a request that is known to be legal. */
INLINE void shape_request(const struct atomrt_axi_request *request, unsigned bus_bytes,
                          struct atomrt_axi_aw *aw)
{
    unsigned total = bytes_on_w(request->atop, request->size);
    unsigned beat_size = total < bus_bytes ? total : bus_bytes;
    clear_bytes(aw, sizeof *aw);
    aw->addr = request->address;
    aw->atop = request->atop;
    aw->len = (uint8_t)(total / beat_size - 1);
    aw->size = (uint8_t)__builtin_ctz(beat_size);
    aw->burst = (uint8_t)burst_for(request->atop, request->size, request->address);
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

/* `written_bytes` has a bit for each byte of the value that is to be strobed. */
INLINE void shape_beat(const struct atomrt_axi_request *request, unsigned written_bytes,
                       unsigned bus_bytes, unsigned beat, struct atomrt_axi_w *w)
{
    unsigned total = bytes_on_w(request->atop, request->size);
    clear_bytes(w, sizeof *w);
    for (unsigned i = 0; i < total; i++) {
        struct position at = position_of(request->address, total, i, bus_bytes);
        bool compares = is_compare_byte(request->atop, request->size, request->address, i);
        if (at.beat == beat) {
            w->data[at.lane] = (compares ? request->compare : request->operand)[i % request->size];
            w->strb[at.lane / 8] |=
                (unsigned char)((written_bytes >> i % request->size & 1) << at.lane % 8);
        }
    }
    w->last = (beat + 1) * bus_bytes >= total;
}

#endif
