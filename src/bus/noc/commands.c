/* Words for NOC_AT_LEN_BE. */
#include "registers.h"

/* The old word comes from the target address, so the operation must name that same word. */
static uint32_t word_in_line(uint64_t address)
{
    return (uint32_t)address >> 2 & 3;
}

EXPORT uint32_t atomrt_noc_increment(uint64_t address, unsigned bits)
{
    return bits - 1 < 32 ? INCREMENT << OPCODE_SHIFT | (bits - 1) << 2 | word_in_line(address) : 0;
}

EXPORT uint32_t atomrt_noc_masked_swap(unsigned halfword_mask)
{
    return halfword_mask <= 0xff ? MASKED_SWAP << OPCODE_SHIFT | halfword_mask << 2 : 0;
}

EXPORT uint32_t atomrt_noc_cas(uint64_t address, uint32_t compare, uint32_t set)
{
    return (compare | set) <= 15
               ? SMALL_CAS << OPCODE_SHIFT | set << 6 | compare << 2 | word_in_line(address)
               : 0;
}

EXPORT uint32_t atomrt_noc_swap(uint64_t address, enum atomrt_noc_swap_form form)
{
    uint32_t opcode = (uint32_t)form << OPCODE_SHIFT;
    switch (form) {
    case ATOMRT_NOC_STORE_IND: return opcode | 1 << 2 | word_in_line(address);
    case ATOMRT_NOC_SWAP_4B: return opcode | word_in_line(address) << 2;
    case ATOMRT_NOC_BLACKHOLE_SWAP: return opcode | 3 << 8 | word_in_line(address);
    default: return 0;
    }
}

EXPORT uint32_t atomrt_noc_zaamo(uint64_t address, enum atomrt_bus_operation operation)
{
    static const unsigned char operations[] = {ZAAMO_OPERATIONS};
    for (uint32_t code = 0; code < sizeof operations; code++)
        if (operations[code] == operation)
            return ZAAMO << OPCODE_SHIFT | IS_ZAAMO | code << 8 | word_in_line(address);
    return 0;
}

EXPORT uint32_t atomrt_noc_accumulate(enum atomrt_noc_format format)
{
    /* The vendor's sources disagree about these, or say nothing. */
    enum { UNDOCUMENTED = 1 << 3 | 1 << 5 | 1 << 6 | 1 << 11 | 1 << 14 };
    return (unsigned)format < 16 && !(UNDOCUMENTED >> format & 1)
               ? ACCUMULATE << OPCODE_SHIFT | format
               : 0;
}

/* Builds the word again from its fields, which also proves that every other bit is zero. */
EXPORT bool atomrt_noc_is_documented(enum atomrt_noc_chip chip, uint32_t command, uint64_t address)
{
    bool is_blackhole = chip == ATOMRT_NOC_BLACKHOLE;
    uint32_t opcode = command >> OPCODE_SHIFT;
    if (address % 4 != 0 || !(is_blackhole || chip == ATOMRT_NOC_WORMHOLE))
        return false;
    switch (opcode) {
    case INCREMENT: return command == atomrt_noc_increment(address, (command >> 2 & 31) + 1);
    case MASKED_SWAP: return command == atomrt_noc_masked_swap(command >> 2 & 0xff);
    case SMALL_CAS: return command == atomrt_noc_cas(address, command >> 2 & 15, command >> 6 & 15);
    case ATOMRT_NOC_STORE_IND:
    case ATOMRT_NOC_SWAP_4B:
        return command == atomrt_noc_swap(address, (enum atomrt_noc_swap_form)opcode);
    case ACCUMULATE:
        return is_blackhole &&
               command == atomrt_noc_accumulate((enum atomrt_noc_format)(command & 15));
    case ZAAMO:
        return is_blackhole && (command == atomrt_noc_swap(address, ATOMRT_NOC_BLACKHOLE_SWAP) ||
                                (command & ~0x700U) == atomrt_noc_zaamo(address, ATOMRT_BUS_ADD));
    default: return false;
    }
}
