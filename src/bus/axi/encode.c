/* From a request to the signals on AW and W. */
#include "shape.h"

EXPORT bool atomrt_axi_encode_aw(const struct atomrt_axi_request *request, unsigned bus_bytes,
                                 struct atomrt_axi_aw *aw)
{
    if (!is_bus_width(bus_bytes) || !is_atop(request->atop) ||
        !is_value_size(request->atop, request->size) || (request->address & (request->size - 1)))
        return false;
    shape_request(request, bus_bytes, aw);
    return true;
}

EXPORT void atomrt_axi_encode_w(const struct atomrt_axi_request *request, unsigned bus_bytes,
                                unsigned beat, struct atomrt_axi_w *w)
{
    unsigned total = bytes_on_w(request->atop, request->size);
    clear_bytes(w, sizeof *w);
    for (unsigned i = 0; i < total; i++) {
        struct position at = position_of(request->address, total, i, bus_bytes);
        bool compares = is_compare_byte(request->atop, request->size, request->address, i);
        if (at.beat == beat) {
            w->data[at.lane] = (compares ? request->compare : request->operand)[i % request->size];
            w->strb[at.lane / 8] |= (unsigned char)(1U << at.lane % 8);
        }
    }
    w->last = (beat + 1) * bus_bytes >= total;
}

EXPORT unsigned atomrt_axi_r_beats(const struct atomrt_axi_aw *aw)
{
    if (!(aw->atop & ATOMRT_AXI_LOAD))
        return 0;
    return aw->atop == ATOMRT_AXI_COMPARE && aw->len ? (aw->len + 1U) / 2 : aw->len + 1U;
}
