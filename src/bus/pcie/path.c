/* The rules for a path. To host memory they are Linux's, in pci_enable_atomic_ops_to_root. */
#include "atomrt/pcie_path.h"

#include "base/base.h"

typedef const struct atomrt_pcie_function function;

/* There are no more buses than this, so a longer chain of parents is a loop. */
enum { LONGEST_PATH = 256 };

static void find(struct atomrt_pcie_verdict *verdict, enum atomrt_pcie_reason reason,
                 function *culprit, uint32_t sizes)
{
    verdict->works &= ~sizes;
    if (reason < ATOMRT_PCIE_UNREADABLE)
        verdict->blocked |= sizes;
    size_t index = 0;
    while (index < verdict->finding_count && (verdict->findings[index].reason != reason ||
                                              verdict->findings[index].function != culprit))
        index++;
    if (index == ATOMRT_PCIE_MOST_FINDINGS)
        return;
    struct atomrt_pcie_finding *finding = &verdict->findings[index];
    finding->sizes = sizes | (index < verdict->finding_count ? finding->sizes : 0);
    finding->reason = reason;
    finding->function = culprit;
    verdict->finding_count += index == verdict->finding_count;
}

static void find_for_all(struct atomrt_pcie_verdict *verdict, enum atomrt_pcie_reason reason,
                         function *culprit)
{
    find(verdict, reason, culprit, ATOMRT_PCIE_ALL_SIZES);
}

static void need_routing(struct atomrt_pcie_verdict *verdict, function *port)
{
    if (!(port->set & ATOMRT_PCIE_ROUTING))
        find_for_all(verdict,
                     port->clear & ATOMRT_PCIE_ROUTING ? ATOMRT_PCIE_NO_ROUTING
                                                       : ATOMRT_PCIE_UNREADABLE,
                     port);
}

static void need_open_egress(struct atomrt_pcie_verdict *verdict, function *port)
{
    if (!(port->clear & ATOMRT_PCIE_EGRESS_BLOCKING))
        find_for_all(verdict,
                     port->set & ATOMRT_PCIE_EGRESS_BLOCKING ? ATOMRT_PCIE_EGRESS_BLOCKED
                                                             : ATOMRT_PCIE_UNREADABLE,
                     port);
}

static void need_completer(struct atomrt_pcie_verdict *verdict, function *completer)
{
    for (uint32_t size = ATOMRT_PCIE_32; size <= ATOMRT_PCIE_128_CAS; size *= 2)
        if (!(completer->set & size))
            find(verdict,
                 completer->clear & size ? ATOMRT_PCIE_NO_COMPLETER : ATOMRT_PCIE_UNREADABLE,
                 completer, size);
}

/*
 * Checks the switches between a device and `end`, which the request passes upwards or downwards.
 * Returns where it stopped: at `end`, at a root port, or null. `*last` is the function below that.
 */
static function *check_branch(struct atomrt_pcie_verdict *verdict, function *device, function *end,
                              bool climbs, function **last)
{
    if (device->role == ATOMRT_PCIE_CONVENTIONAL)
        find_for_all(verdict, ATOMRT_PCIE_NOT_EXPRESS, device);
    else if (device->role == ATOMRT_PCIE_INTEGRATED_ENDPOINT)
        find_for_all(verdict, ATOMRT_PCIE_INTEGRATED, device);
    else if (device->role > ATOMRT_PCIE_LEGACY_ENDPOINT)
        find_for_all(verdict, ATOMRT_PCIE_UNREADABLE, device);

    *last = device;
    for (unsigned hops = 0; hops < LONGEST_PATH && (*last)->parent;
         hops++, *last = (*last)->parent) {
        function *port = (*last)->parent;
        if ((*last)->is_below_gap)
            find_for_all(verdict, ATOMRT_PCIE_MISSING_BRIDGES, *last);
        if (port == end || port->role == ATOMRT_PCIE_ROOT_PORT)
            return port;
        if (port->role == ATOMRT_PCIE_UPSTREAM_PORT || port->role == ATOMRT_PCIE_DOWNSTREAM_PORT) {
            need_routing(verdict, port);
            if ((port->role == ATOMRT_PCIE_UPSTREAM_PORT) == climbs)
                need_open_egress(verdict, port);
        } else if (port->role == ATOMRT_PCIE_TO_PCI_BRIDGE ||
                   port->role == ATOMRT_PCIE_FROM_PCI_BRIDGE) {
            find_for_all(verdict, ATOMRT_PCIE_CROSSES_PCI, port);
        } else if (port->role != ATOMRT_PCIE_CONVENTIONAL || port->parent) {
            /* A lone conventional bridge above a PCIe device is a virtual machine's. */
            find_for_all(verdict, ATOMRT_PCIE_UNREADABLE, port);
        }
    }
    /* What could not be read may be the root port itself. */
    bool needs_root_port =
        device->role != ATOMRT_PCIE_CONVENTIONAL && device->role != ATOMRT_PCIE_INTEGRATED_ENDPOINT;
    if (needs_root_port && (*last)->role != ATOMRT_PCIE_UNKNOWN_ROLE)
        find_for_all(verdict, ATOMRT_PCIE_NO_ROOT_PORT, device);
    return NULL;
}

static void begin(struct atomrt_pcie_verdict *verdict)
{
    verdict->works = ATOMRT_PCIE_ALL_SIZES;
    verdict->blocked = 0;
    verdict->finding_count = 0;
}

EXPORT void atomrt_pcie_check_host(const struct atomrt_pcie_function *device,
                                   struct atomrt_pcie_verdict *verdict)
{
    function *last;
    begin(verdict);
    function *root_port = check_branch(verdict, device, NULL, true, &last);
    if (root_port)
        need_completer(verdict, root_port);
}

static function *common_bridge(function *left, function *right)
{
    unsigned hops = 0;
    for (function *bridge = left->parent; bridge && hops++ < LONGEST_PATH;
         bridge = bridge->parent) {
        function *other = right->parent;
        for (unsigned i = 0; i < LONGEST_PATH && other && other != bridge; i++)
            other = other->parent;
        if (other == bridge)
            return bridge;
    }
    return NULL;
}

EXPORT void atomrt_pcie_check_peer(const struct atomrt_pcie_function *device,
                                   const struct atomrt_pcie_function *target,
                                   struct atomrt_pcie_verdict *verdict)
{
    function *entry_port;
    function *exit_port;
    function *turn = common_bridge(device, target);
    begin(verdict);
    function *up = check_branch(verdict, device, turn, true, &entry_port);
    function *down = check_branch(verdict, target, turn, false, &exit_port);
    if (target->role != ATOMRT_PCIE_CONVENTIONAL)
        need_completer(verdict, target);

    if (!turn || up != turn) {
        if (up)
            need_routing(verdict, up);
        if (down) {
            need_routing(verdict, down);
            need_open_egress(verdict, down);
        }
        if (up && down)
            find_for_all(verdict, ATOMRT_PCIE_BETWEEN_ROOT_PORTS, up);
    } else if (entry_port->role != ATOMRT_PCIE_DOWNSTREAM_PORT) {
        /* Otherwise something on the way has been found unreadable or missing already. */
        if (verdict->works)
            find_for_all(verdict, ATOMRT_PCIE_SAME_LINK, device);
    } else if (!(entry_port->clear & ATOMRT_PCIE_ACS_REDIRECT)) {
        find_for_all(verdict,
                     entry_port->set & ATOMRT_PCIE_ACS_REDIRECT ? ATOMRT_PCIE_REDIRECTED
                                                                : ATOMRT_PCIE_MAY_BE_REDIRECTED,
                     entry_port);
    }
}
