/* From configuration space to what the path rules look at. */
#include "atomrt/pcie_path.h"

#include "base/base.h"

enum {
    COMMAND = 0x04,
    STATUS = 0x06,
    HEADER_TYPE = 0x0e,
    FIRST_CAPABILITY = 0x34,
    CARDBUS_FIRST_CAPABILITY = 0x14
};
enum { HEADER_SIZE = 0x40, EXTENDED_START = 0x100, EXTENDED_END = 0x1000 };
enum { HAS_CAPABILITIES = 0x10, CARDBUS = 2, EXPRESS_ID = 0x10, ACS_ID = 0x000d };
enum {
    EXPRESS_FLAGS = 0x02,
    DEVICE_CAPABILITIES_2 = 0x24,
    DEVICE_CONTROL_2 = 0x28,
    ACS_CONTROL = 0x06
};

static unsigned word_at(const unsigned char *config, size_t offset)
{
    return config[offset] | (unsigned)config[offset + 1] << 8;
}

static void learn(struct atomrt_pcie_function *function, uint32_t bit, bool is_set)
{
    *(is_set ? &function->set : &function->clear) |= bit;
}

static void read_express(const unsigned char *config, size_t length, size_t start,
                         struct atomrt_pcie_function *function)
{
    unsigned flags = config[start + EXPRESS_FLAGS];
    /* Version 1 has neither register, which is as good as zeros. */
    bool is_old = (flags & 15) < 2;
    function->role = (enum atomrt_pcie_role)(flags >> 4);
    if (is_old || start + DEVICE_CAPABILITIES_2 + 2 <= length) {
        unsigned capabilities = is_old ? 0 : word_at(config, start + DEVICE_CAPABILITIES_2);
        for (uint32_t bit = ATOMRT_PCIE_ROUTING; bit <= ATOMRT_PCIE_128_CAS; bit *= 2)
            learn(function, bit, capabilities & bit);
    }
    if (is_old || start + DEVICE_CONTROL_2 < length) {
        unsigned control = is_old ? 0 : config[start + DEVICE_CONTROL_2];
        learn(function, ATOMRT_PCIE_REQUESTER_ENABLE, control & 0x40);
        learn(function, ATOMRT_PCIE_EGRESS_BLOCKING, control & 0x80);
    }
}

/* Leaves the bit unknown if the list cannot be followed to its end. */
static void read_acs(const unsigned char *config, size_t length,
                     struct atomrt_pcie_function *function)
{
    size_t at = EXTENDED_START;
    for (unsigned hops = 0; hops < EXTENDED_END / 4 && at + ACS_CONTROL < length; hops++) {
        bool is_acs = word_at(config, at) == ACS_ID;
        size_t next = word_at(config, at + 2) >> 4 & ~3U;
        if (is_acs || next < EXTENDED_START) {
            learn(function, ATOMRT_PCIE_ACS_REDIRECT, is_acs && (config[at + ACS_CONTROL] & 4));
            return;
        }
        at = next;
    }
}

EXPORT bool atomrt_pcie_read_config(const unsigned char *config, size_t length,
                                    struct atomrt_pcie_function *function)
{
    function->role = ATOMRT_PCIE_UNKNOWN_ROLE;
    function->set = function->clear = 0;
    if (length < HEADER_SIZE)
        return true;
    if (word_at(config, STATUS) == 0xffff)
        return false;
    learn(function, ATOMRT_PCIE_MEMORY_DECODE, config[COMMAND] & 2);
    learn(function, ATOMRT_PCIE_BUS_MASTER, config[COMMAND] & 4);

    size_t head =
        (config[HEADER_TYPE] & 0x7f) == CARDBUS ? CARDBUS_FIRST_CAPABILITY : FIRST_CAPABILITY;
    size_t at = config[STATUS] & HAS_CAPABILITIES ? config[head] & ~3U : 0;
    for (unsigned hops = 0; at != 0; hops++, at = config[at + 1] & ~3U) {
        if (hops == EXTENDED_START / 4 || at < HEADER_SIZE)
            return false;
        if (at + 4 > length)
            return true;
        if (config[at] == EXPRESS_ID) {
            read_express(config, length, at, function);
            read_acs(config, length, function);
            return true;
        }
    }
    function->role = ATOMRT_PCIE_CONVENTIONAL;
    return true;
}
