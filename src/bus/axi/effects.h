/* For the model: what each transaction does to memory, and to the exclusive monitors. */
#ifndef ATOMRT_BUS_AXI_EFFECTS_H
#define ATOMRT_BUS_AXI_EFFECTS_H

#include "bus/model.h"

/* Fewer than there may be IDs, as in most hardware. */
enum { MONITORS = 8 };

/* It cannot see the CPU's writes, so it also keeps the value, which must still be there. */
struct monitor {
    const unsigned char *object; /* null if it is not set */
    uint32_t id;
    unsigned size;
    unsigned char value[LARGEST_VALUE];
};

INLINE void clear_monitors_of(struct monitor *monitors, const unsigned char *object, size_t size)
{
    for (struct monitor *each = monitors; each < monitors + MONITORS; each++)
        if (each->object && each->object < object + size && object < each->object + each->size)
            each->object = NULL;
}

INLINE void execute_atomic(unsigned char *object, const struct atomrt_axi_request *request,
                           unsigned char *old)
{
    static const enum operation operations[] = {OP_ADD, OP_AND, OP_XOR,  OP_OR,
                                                OP_MAX, OP_MIN, OP_UMAX, OP_UMIN};
    if (request->atop == ATOMRT_AXI_COMPARE) {
        compare_host(object, request->size, request->compare, request->operand, old);
        return;
    }
    enum operation operation =
        request->atop == ATOMRT_AXI_SWAP ? OP_SWAP : operations[request->atop & 7];
    bool big_endian = request->atop & ATOMRT_AXI_BIG_ENDIAN;
    uint64_t operand = to_number(request->operand, request->size, big_endian);
    update_host(object, request->size, big_endian, operation,
                operation == OP_AND ? ~operand : operand, old);
}

/* Only each `piece` is atomic. */
INLINE void read_pieces(unsigned char *object, size_t size, size_t piece, unsigned char *result)
{
    for (size_t at = 0; at < size; at += piece)
        host_load(piece, object + at, result + at, __ATOMIC_SEQ_CST);
}

/* Writes the bytes that have a bit in `strobes`, unless the object no longer holds `old`. */
INLINE bool write_if_unchanged(unsigned char *object, size_t size, unsigned char *old,
                               const unsigned char *data, unsigned strobes)
{
    unsigned char next[LARGEST_VALUE];
    for (size_t i = 0; i < size; i++)
        next[i] = strobes >> i & 1 ? data[i] : old[i];
    return host_cas(size, object, old, next, __ATOMIC_SEQ_CST, __ATOMIC_RELAXED);
}

INLINE void write_plainly(unsigned char *object, size_t size, const unsigned char *data,
                          unsigned strobes)
{
    unsigned char old[LARGEST_VALUE];
    do
        host_load(size, object, old, __ATOMIC_RELAXED);
    while (!write_if_unchanged(object, size, old, data, strobes));
}

#endif
