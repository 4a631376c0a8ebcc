/* The NIU's registers, and the fields of NOC_AT_LEN_BE. */
#ifndef ATOMRT_BUS_NOC_REGISTERS_H
#define ATOMRT_BUS_NOC_REGISTERS_H

#include "atomrt/noc.h"
#include "bus/driver.h"

#define NIU_BASE 0xffb20000U

enum { NIU_STRIDE = 0x10000, NIU_COUNT = 2, BUFFER_COUNT = 4, TRANSACTION_IDS = 16 };

/* The same on both chips. The HI words and the last two are Blackhole's alone. */
enum {
    TARGET_LO = 0x00,
    TARGET_MID = 0x04,
    TARGET_HI = 0x08,
    RETURN_LO = 0x0c,
    RETURN_MID = 0x10,
    RETURN_HI = 0x14,
    PACKET_TAG = 0x18,
    CONTROL = 0x1c,
    COMMAND = 0x20,
    COMMAND_UPPER = 0x24,
    BROADCAST_EXCLUDE = 0x2c,

    NIU_CONFIG = 0x100,
    RESPONSES_RECEIVED = 0x200,
    ACKNOWLEDGEMENTS_RECEIVED = 0x204,
    NONPOSTED_SENT = 0x218,
    POSTED_SENT = 0x21c,
    OUTSTANDING = 0x240
};

enum { BUFFER_WORDS = BROADCAST_EXCLUDE / 4 + 1 };

struct layout {
    uint16_t buffer_stride, data, send, node_id, clear_outstanding, logical_id;
    uint8_t target_tile, return_tile; /* the registers that hold coordinates */
    uint8_t tile_shift; /* of the end corner in them; the start corner is 12 bits higher */
    uint32_t tensix_l1_size;
};

INLINE const struct layout *layout_of(enum atomrt_noc_chip chip)
{
    static const struct layout wormhole = {0x400, 0x24,       0x28,       0x2c, 0x50,
                                           0x138, TARGET_MID, RETURN_MID, 4,    1464 << 10};
    static const struct layout blackhole = {0x800, 0x28,      0x40,      0x44, 0x60,
                                            0x148, TARGET_HI, RETURN_HI, 0,    1536 << 10};
    return chip == ATOMRT_NOC_BLACKHOLE ? &blackhole : &wormhole;
}

enum { TRANSLATES_COORDINATES = 1 << 14, HAS_REQUEST_FIFOS = 1 << 16 };
enum {
    TAG_SHIFT = 10,
    COORDINATE_BITS = 6,
    COORDINATE_MASK = 63,
    TILE_BITS = 12,
    TILE_MASK = 0xfff
};

/* The coordinates in a bus address, as the registers hold them. */
INLINE uint32_t tile_of(uint64_t address)
{
    return (uint32_t)(address >> 32 & COORDINATE_MASK) | (uint32_t)(address >> 40)
                                                             << COORDINATE_BITS;
}

enum {
    IS_ATOMIC = 1,
    IS_WRITE = 2,
    WANTS_RESPONSE = 1 << 4,
    IS_BROADCAST = 1 << 5,
    HAS_STATIC_CHANNEL = 1 << 7,
    RESERVES_PATH = 1 << 8,
    CHANNEL_SHIFT = 13,
    IS_Y_MAJOR = 1 << 16,
    INCLUDES_SENDER = 1 << 17
};

enum {
    OPCODE_SHIFT = 12,
    INCREMENT = 1,
    MASKED_SWAP = 3,
    SMALL_CAS = 4,
    ACCUMULATE = 9,
    ZAAMO = 10,
    IS_ZAAMO = 1 << 11
};

/* In the order of their codes. */
#define ZAAMO_OPERATIONS \
    ATOMRT_BUS_ADD, ATOMRT_BUS_XOR, ATOMRT_BUS_OR, ATOMRT_BUS_AND, ATOMRT_BUS_MIN, ATOMRT_BUS_MAX, \
        ATOMRT_BUS_UMIN, ATOMRT_BUS_UMAX

#endif
