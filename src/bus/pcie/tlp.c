/*
 * AtomicOp requests and their completions as bytes. Header DWs travel most significant byte first.
 */
#include "atomrt/pcie.h"

#include "bus/driver.h"

enum { DW = 4, SHORT_HEADER = 12, LONG_HEADER = 16, LENGTH_MASK = 0x3ff };
enum { HAS_LONG_HEADER = 0x20, HAS_DATA = 0x40, TYPE_MASK = 0x1f, COMPLETION = 0x0a };

/* Bits of the first DW. */
enum {
    TAG_9 = 23,
    TRAFFIC_CLASS = 20,
    TAG_8 = 19,
    ID_ORDERING = 18,
    HAS_ECRC = 15,
    POISONED = 14,
    RELAXED_ORDERING = 13,
    NO_SNOOP = 12,
    ADDRESS_TYPE = 10
};

static uint32_t get_dw(const unsigned char *tlp, size_t index)
{
    const unsigned char *at = tlp + DW * index;
    return (uint32_t)at[0] << 24 | (uint32_t)at[1] << 16 | (uint32_t)at[2] << 8 | at[3];
}

static void put_dw(unsigned char *tlp, size_t index, uint32_t value)
{
    for (size_t i = 0; i < DW; i++)
        tlp[DW * index + i] = (unsigned char)(value >> (24 - 8 * i));
}

/* The requester and the tag are in DW 1 of a request, and DW 2 of a completion. */
static bool put_header(unsigned char *tlp, const struct atomrt_pcie_header *header,
                       uint32_t first_byte, uint32_t payload_size, size_t id_index)
{
    uint32_t tag = header->tag;
    put_dw(tlp, 0,
           first_byte << 24 | (tag >> 9 & 1) << TAG_9 |
               (uint32_t)header->traffic_class << TRAFFIC_CLASS | (tag >> 8 & 1) << TAG_8 |
               (uint32_t)header->id_ordering << ID_ORDERING |
               (uint32_t)header->poisoned << POISONED |
               (uint32_t)header->relaxed_ordering << RELAXED_ORDERING |
               (uint32_t)header->no_snoop << NO_SNOOP |
               (uint32_t)header->address_type << ADDRESS_TYPE | payload_size / DW);
    put_dw(tlp, id_index, (uint32_t)header->requester_id << 16 | (tag & 0xff) << 8);
    return tag < 1024 && header->traffic_class < 8 && header->address_type < 3;
}

/* Returns the size of the payload that the header announces. */
static unsigned get_header(const unsigned char *tlp, struct atomrt_pcie_header *header,
                           size_t id_index)
{
    uint32_t first = get_dw(tlp, 0);
    uint32_t id = get_dw(tlp, id_index);
    header->requester_id = (uint16_t)(id >> 16);
    header->tag =
        (uint16_t)((first >> TAG_9 & 1) << 9 | (first >> TAG_8 & 1) << 8 | (id >> 8 & 0xff));
    header->traffic_class = first >> TRAFFIC_CLASS & 7;
    header->address_type = first >> ADDRESS_TYPE & 3;
    header->relaxed_ordering = first >> RELAXED_ORDERING & 1;
    header->no_snoop = first >> NO_SNOOP & 1;
    header->id_ordering = first >> ID_ORDERING & 1;
    header->poisoned = first >> POISONED & 1;
    return tlp[0] & HAS_DATA ? DW * (((first - 1) & LENGTH_MASK) + 1) : 0;
}

static size_t ecrc_size(const unsigned char *tlp)
{
    return get_dw(tlp, 0) >> HAS_ECRC & 1 ? DW : 0;
}

static bool is_atomic_type(unsigned type)
{
    return type >= ATOMRT_PCIE_FETCH_ADD && type <= ATOMRT_PCIE_CAS;
}

static bool is_operand_size(unsigned size)
{
    return size == 4 || size == 8 || size == 16;
}

static enum atomrt_pcie_defect check_shape(const struct atomrt_pcie_request *request)
{
    if (!is_operand_size(request->size) ||
        (request->size == 16 && request->type != ATOMRT_PCIE_CAS))
        return ATOMRT_PCIE_BAD_LENGTH;
    return request->address & (request->size - 1) ? ATOMRT_PCIE_MISALIGNED
                                                  : ATOMRT_PCIE_WELL_FORMED;
}

EXPORT size_t atomrt_pcie_encode_request(const struct atomrt_pcie_request *request,
                                         unsigned char tlp[ATOMRT_PCIE_LONGEST_TLP])
{
    bool is_long = request->address >> 32;
    size_t header_size = is_long ? LONG_HEADER : SHORT_HEADER;
    unsigned compare_size = request->type == ATOMRT_PCIE_CAS ? request->size : 0;
    if (!is_atomic_type(request->type) || check_shape(request) != ATOMRT_PCIE_WELL_FORMED ||
        !put_header(tlp, &request->header,
                    HAS_DATA | (is_long ? HAS_LONG_HEADER : 0) | request->type,
                    compare_size + request->size, 1))
        return 0;
    put_dw(tlp, 2, (uint32_t)(request->address >> 32));
    put_dw(tlp, is_long ? 3 : 2, (uint32_t)request->address);
    copy_bytes(tlp + header_size, request->compare, compare_size);
    copy_bytes(tlp + header_size + compare_size, request->operand, request->size);
    return header_size + compare_size + request->size;
}

EXPORT enum atomrt_pcie_defect atomrt_pcie_decode_request(const unsigned char *tlp, size_t length,
                                                          struct atomrt_pcie_request *request)
{
    clear_bytes(request, sizeof *request);
    size_t header_size = length && (tlp[0] & HAS_LONG_HEADER) ? LONG_HEADER : SHORT_HEADER;
    if (length < header_size)
        return ATOMRT_PCIE_TRUNCATED;
    if ((tlp[0] & ~(HAS_LONG_HEADER | TYPE_MASK)) != HAS_DATA ||
        !is_atomic_type(tlp[0] & TYPE_MASK))
        return ATOMRT_PCIE_OTHER_TYPE;
    unsigned payload_size = get_header(tlp, &request->header, 1);
    request->type = (enum atomrt_pcie_type)(tlp[0] & TYPE_MASK);
    request->size = request->type == ATOMRT_PCIE_CAS ? payload_size / 2 : payload_size;
    /* The lowest two bits are a processing hint. */
    request->address = get_dw(tlp, header_size / DW - 1) & ~3U;
    if (header_size == LONG_HEADER)
        request->address |= (uint64_t)get_dw(tlp, 2) << 32;
    if (check_shape(request) != ATOMRT_PCIE_WELL_FORMED)
        return check_shape(request);
    if (length != header_size + payload_size + ecrc_size(tlp))
        return ATOMRT_PCIE_BAD_PAYLOAD;
    copy_bytes(request->compare, tlp + header_size, payload_size - request->size);
    copy_bytes(request->operand, tlp + header_size + payload_size - request->size, request->size);
    return ATOMRT_PCIE_WELL_FORMED;
}

static bool is_failure(unsigned status)
{
    return status == ATOMRT_PCIE_UR || status == ATOMRT_PCIE_CA;
}

/* A reserved status counts as UR (Base specification, 2.3.2). Retry is not reserved. */
static enum atomrt_pcie_status status_of(unsigned field)
{
    enum { RETRY = 2 };
    return field <= RETRY || field == ATOMRT_PCIE_CA ? (enum atomrt_pcie_status)field
                                                     : ATOMRT_PCIE_UR;
}

EXPORT size_t atomrt_pcie_encode_completion(const struct atomrt_pcie_completion *completion,
                                            unsigned char tlp[ATOMRT_PCIE_LONGEST_TLP])
{
    unsigned payload_size = completion->status == ATOMRT_PCIE_SUCCESS ? completion->size : 0;
    if (!is_operand_size(completion->size) || !(payload_size || is_failure(completion->status)) ||
        !put_header(tlp, &completion->header, COMPLETION | (payload_size ? HAS_DATA : 0),
                    payload_size, 2))
        return 0;
    put_dw(tlp, 1,
           (uint32_t)completion->completer_id << 16 | (uint32_t)completion->status << 13 |
               completion->size);
    copy_bytes(tlp + SHORT_HEADER, completion->old, payload_size);
    return SHORT_HEADER + payload_size;
}

EXPORT enum atomrt_pcie_defect
atomrt_pcie_decode_completion(const unsigned char *tlp, size_t length,
                              struct atomrt_pcie_completion *completion)
{
    clear_bytes(completion, sizeof *completion);
    if (length < SHORT_HEADER)
        return ATOMRT_PCIE_TRUNCATED;
    if ((tlp[0] & ~HAS_DATA) != COMPLETION)
        return ATOMRT_PCIE_OTHER_TYPE;
    unsigned payload_size = get_header(tlp, &completion->header, 2);
    uint32_t second = get_dw(tlp, 1);
    completion->completer_id = (uint16_t)(second >> 16);
    completion->status = status_of(second >> 13 & 7);
    completion->size = second & 0xfff;
    if (payload_size ? completion->status != ATOMRT_PCIE_SUCCESS : !is_failure(completion->status))
        return ATOMRT_PCIE_BAD_STATUS;
    /* A failure's Byte Count is not held to the rule. */
    if (payload_size && (!is_operand_size(payload_size) || completion->size != payload_size))
        return ATOMRT_PCIE_BAD_LENGTH;
    if (length != SHORT_HEADER + payload_size + ecrc_size(tlp))
        return ATOMRT_PCIE_BAD_PAYLOAD;
    copy_bytes(completion->old, tlp + SHORT_HEADER, payload_size);
    return ATOMRT_PCIE_WELL_FORMED;
}
