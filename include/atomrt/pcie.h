/* PCIe AtomicOps in non-flit mode: the packets, and a requester. See atomrt_pcie(3). */
#ifndef ATOMRT_PCIE_H
#define ATOMRT_PCIE_H

#include "atomrt/bus.h"

#ifdef __cplusplus
extern "C" {
#endif

/* The completer bits of Device Capabilities 2. */
enum { ATOMRT_PCIE_32 = 0x80, ATOMRT_PCIE_64 = 0x100, ATOMRT_PCIE_128_CAS = 0x200 };

/* A 4-DW header, two 128-bit values and an ECRC. */
enum { ATOMRT_PCIE_LONGEST_TLP = 52, ATOMRT_PCIE_MOST_TAGS = 32 };

enum atomrt_pcie_type {
    ATOMRT_PCIE_FETCH_ADD = 0x0c,
    ATOMRT_PCIE_SWAP = 0x0d,
    ATOMRT_PCIE_CAS = 0x0e
};
enum atomrt_pcie_status { ATOMRT_PCIE_SUCCESS = 0, ATOMRT_PCIE_UR = 1, ATOMRT_PCIE_CA = 4 };

/* What a request and its completion share. */
struct atomrt_pcie_header {
    uint16_t requester_id;
    uint16_t tag; /* 10 bits */
    uint8_t traffic_class;
    uint8_t address_type;
    bool relaxed_ordering;
    bool no_snoop;
    bool id_ordering;
    bool poisoned;
};

/* Values are in link order, which is little-endian. */
struct atomrt_pcie_request {
    struct atomrt_pcie_header header;
    enum atomrt_pcie_type type;
    unsigned size; /* of one operand: 4, 8, or for CAS 16 */
    uint64_t address;
    unsigned char operand[16];
    unsigned char compare[16];
};

struct atomrt_pcie_completion {
    struct atomrt_pcie_header header;
    uint16_t completer_id;
    enum atomrt_pcie_status status;
    unsigned size;
    unsigned char old[16];
};

enum atomrt_pcie_defect {
    ATOMRT_PCIE_WELL_FORMED = 0,
    ATOMRT_PCIE_TRUNCATED = 1,  /* shorter than its header */
    ATOMRT_PCIE_OTHER_TYPE = 2, /* some other kind of packet */
    ATOMRT_PCIE_BAD_LENGTH = 3, /* Length, or a completion's Byte Count, fits no operand size */
    ATOMRT_PCIE_MISALIGNED = 4, /* the address is no multiple of one operand's size */
    ATOMRT_PCIE_BAD_STATUS = 5, /* a retry, or at odds with the presence of data */
    ATOMRT_PCIE_BAD_PAYLOAD =
        6 /* the header is sound, but the payload's size differs from Length */
};

/*
 * These return the packet's length, or 0 if a field is out of range or the packet would be
 * malformed.
 */
size_t atomrt_pcie_encode_request(const struct atomrt_pcie_request *request,
                                  unsigned char tlp[ATOMRT_PCIE_LONGEST_TLP]);
size_t atomrt_pcie_encode_completion(const struct atomrt_pcie_completion *completion,
                                     unsigned char tlp[ATOMRT_PCIE_LONGEST_TLP]);

/*
 * From BAD_LENGTH on, the header's fields have been filled in. An ECRC is skipped, not checked. A
 * reserved status is given as UR.
 */
enum atomrt_pcie_defect atomrt_pcie_decode_request(const unsigned char *tlp, size_t length,
                                                   struct atomrt_pcie_request *request);
enum atomrt_pcie_defect atomrt_pcie_decode_completion(const unsigned char *tlp, size_t length,
                                                      struct atomrt_pcie_completion *completion);

/* `send` and `receive` must not block, and are never called by two threads at once. */
struct atomrt_pcie_config {
    bool (*send)(void *context, const unsigned char *tlp, size_t length); /* false: no room yet */
    size_t (*receive)(void *context, unsigned char tlp[ATOMRT_PCIE_LONGEST_TLP]); /* 0: none yet */
    void *context;
    uint32_t completer_bits;          /* what the far side completes; other bits are ignored */
    struct atomrt_pcie_header header; /* of every request; its tag is the first to use */
    unsigned tag_count;               /* 0 for ATOMRT_PCIE_MOST_TAGS */
    struct atomrt_bus_limits limits;
};

struct atomrt_pcie {
    struct atomrt_bus bus;
    uint64_t opaque[128];
};

enum atomrt_bus_status atomrt_pcie_init(struct atomrt_pcie *pcie,
                                        const struct atomrt_pcie_config *config);

#ifdef __cplusplus
}
#endif

#endif
