/*
 * Whether AtomicOps get from one PCIe function to host memory, or to another function. Plain
 * functions over what configuration space says. See atomrt_pcie(3).
 */
#ifndef ATOMRT_PCIE_PATH_H
#define ATOMRT_PCIE_PATH_H

#include "atomrt/pcie.h"

#ifdef __cplusplus
extern "C" {
#endif

/* The Device/Port Type field, and two more. */
enum atomrt_pcie_role {
    ATOMRT_PCIE_ENDPOINT = 0,
    ATOMRT_PCIE_LEGACY_ENDPOINT = 1,
    ATOMRT_PCIE_ROOT_PORT = 4,
    ATOMRT_PCIE_UPSTREAM_PORT = 5,
    ATOMRT_PCIE_DOWNSTREAM_PORT = 6,
    ATOMRT_PCIE_TO_PCI_BRIDGE = 7,
    ATOMRT_PCIE_FROM_PCI_BRIDGE = 8,
    ATOMRT_PCIE_INTEGRATED_ENDPOINT = 9,
    ATOMRT_PCIE_EVENT_COLLECTOR = 10,
    ATOMRT_PCIE_CONVENTIONAL = 16,
    ATOMRT_PCIE_UNKNOWN_ROLE = 17
};

/* With the three completer bits, everything that the rules look at. */
enum {
    ATOMRT_PCIE_ROUTING = 0x40,
    ATOMRT_PCIE_ALL_SIZES = ATOMRT_PCIE_32 | ATOMRT_PCIE_64 | ATOMRT_PCIE_128_CAS,
    ATOMRT_PCIE_REQUESTER_ENABLE = 1 << 16,
    ATOMRT_PCIE_EGRESS_BLOCKING = 1 << 17,
    ATOMRT_PCIE_ACS_REDIRECT = 1 << 18,
    ATOMRT_PCIE_BUS_MASTER = 1 << 19,
    ATOMRT_PCIE_MEMORY_DECODE = 1 << 20
};

struct atomrt_pcie_function {
    const struct atomrt_pcie_function *parent; /* the nearest known bridge above, or null */
    bool is_below_gap;                         /* unknown bridges lie between it and `parent` */
    enum atomrt_pcie_role role;
    uint32_t set;   /* bits known to be 1 */
    uint32_t clear; /* bits known to be 0 */
};

/*
 * Fills in the role and the bits from as much of configuration space as there is. Returns false if
 * the capability list loops or the function does not answer.
 */
bool atomrt_pcie_read_config(const unsigned char *config, size_t length,
                             struct atomrt_pcie_function *function);

enum atomrt_pcie_reason {
    /* These block. */
    ATOMRT_PCIE_NOT_EXPRESS = 0,
    ATOMRT_PCIE_NO_ROUTING = 1,
    ATOMRT_PCIE_EGRESS_BLOCKED = 2,
    ATOMRT_PCIE_NO_COMPLETER = 3,
    ATOMRT_PCIE_CROSSES_PCI = 4,
    /* These leave the answer unknown. */
    ATOMRT_PCIE_UNREADABLE = 16,
    ATOMRT_PCIE_NO_ROOT_PORT = 17,
    ATOMRT_PCIE_MISSING_BRIDGES = 18,
    ATOMRT_PCIE_INTEGRATED = 19,
    ATOMRT_PCIE_REDIRECTED = 20,
    ATOMRT_PCIE_MAY_BE_REDIRECTED = 21,
    ATOMRT_PCIE_BETWEEN_ROOT_PORTS = 22,
    ATOMRT_PCIE_SAME_LINK = 23
};

struct atomrt_pcie_finding {
    enum atomrt_pcie_reason reason;
    uint32_t sizes; /* the completer bits that it concerns */
    const struct atomrt_pcie_function *function;
};

enum { ATOMRT_PCIE_MOST_FINDINGS = 32 };

/* A size in neither set is unknown. `works` is what atomrt_pcie_config's completer_bits wants. */
struct atomrt_pcie_verdict {
    uint32_t works;
    uint32_t blocked;
    size_t finding_count; /* any more than fit still count in the two sets */
    struct atomrt_pcie_finding findings[ATOMRT_PCIE_MOST_FINDINGS];
};

void atomrt_pcie_check_host(const struct atomrt_pcie_function *device,
                            struct atomrt_pcie_verdict *verdict);
void atomrt_pcie_check_peer(const struct atomrt_pcie_function *device,
                            const struct atomrt_pcie_function *target,
                            struct atomrt_pcie_verdict *verdict);

#ifdef __cplusplus
}
#endif

#endif
