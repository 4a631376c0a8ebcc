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
    shape_beat(request, ALL_BYTES, bus_bytes, beat, w);
}

EXPORT unsigned atomrt_axi_r_beats(const struct atomrt_axi_aw *aw)
{
    if (!(aw->atop & ATOMRT_AXI_LOAD))
        return 0;
    return aw->atop == ATOMRT_AXI_COMPARE && aw->len ? (aw->len + 1U) / 2 : aw->len + 1U;
}
