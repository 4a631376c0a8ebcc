#include "tools/pcie/explain.h"

#include <string.h>

#define NEW_DUMP "Use the whole output of 'sudo lspci -xxxx' or 'sudo lspci -vvv'."

const char *answer_name(enum answer answer)
{
    return answer == ANSWER_YES ? "yes" : answer == ANSWER_NO ? "no" : "unknown";
}

const char *kind_name(enum kind kind)
{
    static const char *const names[] = {"blocker", "unknown", "warning", "note"};
    return names[kind];
}

const char *role_name(const struct device *device)
{
    switch (device->function.role) {
    case ATOMRT_PCIE_ENDPOINT: return "endpoint";
    case ATOMRT_PCIE_LEGACY_ENDPOINT: return "legacy endpoint";
    case ATOMRT_PCIE_ROOT_PORT: return "root port";
    case ATOMRT_PCIE_UPSTREAM_PORT: return "switch upstream port";
    case ATOMRT_PCIE_DOWNSTREAM_PORT: return "switch downstream port";
    case ATOMRT_PCIE_TO_PCI_BRIDGE: return "PCIe-to-PCI bridge";
    case ATOMRT_PCIE_FROM_PCI_BRIDGE: return "PCI-to-PCIe bridge";
    case ATOMRT_PCIE_INTEGRATED_ENDPOINT: return "integrated endpoint";
    case ATOMRT_PCIE_EVENT_COLLECTOR: return "event collector";
    case ATOMRT_PCIE_CONVENTIONAL: return device->is_bridge ? "PCI bridge" : "PCI device";
    default: return device->is_bridge ? "bridge" : "device";
    }
}

bool may_be_endpoint(const struct device *device)
{
    enum atomrt_pcie_role role = device->function.role;
    return role <= ATOMRT_PCIE_LEGACY_ENDPOINT || role == ATOMRT_PCIE_INTEGRATED_ENDPOINT ||
           (role == ATOMRT_PCIE_UNKNOWN_ROLE && !device->is_bridge);
}

bool is_root_port(const struct device *device)
{
    return device->function.role == ATOMRT_PCIE_ROOT_PORT && device->is_bridge;
}

bool would_work(const struct device *root_port)
{
    return is_root_port(root_port) && (root_port->function.set & USUAL_SIZES) == USUAL_SIZES;
}

enum answer answer_for(const struct assessment *assessment, uint32_t sizes)
{
    if (assessment->verdict.blocked & sizes)
        return ANSWER_NO;
    return (assessment->verdict.works & sizes) == sizes ? ANSWER_YES : ANSWER_UNKNOWN;
}

struct wording {
    const char *code, *bit, *text, *advice;
};

static const struct wording causes[] = {
    [CAUSE_TRUNCATED] = {"truncated", NULL,
                         "is cut short in the input: its PCIe capability is truncated or missing.",
                         NEW_DUMP},
    [CAUSE_DENIED] = {"access-denied", NULL, "could not be read: access denied.",
                      "Only root can read PCIe capabilities. Run this, or lspci, with sudo, and "
                      "outside any container."},
    [CAUSE_HEADER_ONLY] =
        {"header-only", NULL,
         "shows only its first 64 bytes, as it does to 'lspci -x' or without root.", NEW_DUMP},
    [CAUSE_NO_DETAIL] =
        {"no-detail", NULL,
         "comes without its registers: the input is truncated, or lspci ran without -vvv.",
         NEW_DUMP},
    [CAUSE_OLD_LSPCI] =
        {"no-atomic-lines", NULL,
         "has no AtomicOps lines: they were cut out, or that lspci is too old to print them.",
         "Use the output of 'sudo lspci -xxxx'."},
    [CAUSE_BROKEN] = {"broken", NULL, "does not answer, or its capability list is broken.",
                      "If the device is powered down, wake it and look again."}};

static const struct wording reasons[] = {
    [ATOMRT_PCIE_NOT_EXPRESS] = {"not-pcie", NULL,
                                 "is not a PCI Express device, and plain PCI has no AtomicOps.",
                                 NULL},
    [ATOMRT_PCIE_NO_ROUTING] =
        {"no-routing", "Routing-", "does not pass AtomicOps on.",
         "The bit is read-only. Use a slot that avoids this port: a chipset is such a switch too."},
    [ATOMRT_PCIE_EGRESS_BLOCKED] =
        {"egress-blocked", "EgressBlck+", "is set to block AtomicOps that leave by it.",
         "Software sets this bit. Look for an AtomicOp option in the firmware's setup."},
    [ATOMRT_PCIE_NO_COMPLETER] = {"root-port-no-completer", NULL,
                                  "does not carry out AtomicOps of that size on host memory.",
                                  NULL},
    [ATOMRT_PCIE_CROSSES_PCI] = {"pci-bridge", NULL,
                                 "leads onto plain PCI, which AtomicOps never cross.", NULL},
    [ATOMRT_PCIE_NO_ROOT_PORT] = {"no-root-port", NULL, "has no root port in view above it.",
                                  "In a virtual machine, ask on the host: newer kernels refuse "
                                  "such a device and older ones accept it. "
                                  "Give a dump of the whole machine, not of one device."},
    [ATOMRT_PCIE_MISSING_BRIDGES] = {"missing-bridges", NULL,
                                     "is below bridges that the input leaves out.", NEW_DUMP},
    [ATOMRT_PCIE_INTEGRATED] = {"integrated", NULL,
                                "is built into the root complex, so no port's bits speak for it.",
                                "It depends on the kernel: newer ones refuse such a device and "
                                "older ones accept it. See the driver's log."},
    [ATOMRT_PCIE_REDIRECTED] =
        {"acs-redirect", "ReqRedir+",
         "sends peer requests up to the root complex, which need not send them back.",
         "Only a test can tell. The IOMMU normally turns redirection on."},
    [ATOMRT_PCIE_MAY_BE_REDIRECTED] =
        {"acs-unknown", NULL,
         "may redirect peer requests: its extended capabilities are not in view.", NEW_DUMP},
    [ATOMRT_PCIE_BETWEEN_ROOT_PORTS] =
        {"between-root-ports", NULL,
         "hands the request to the root complex, which need not connect every pair of ports.",
         "It is possible, but only a test can tell."},
    [ATOMRT_PCIE_SAME_LINK] = {"same-link", NULL,
                               "shares one link with the target, so it is up to the device itself.",
                               NULL}};

static void add(struct assessment *assessment, enum kind kind, const struct device *device,
                uint32_t sizes, struct wording wording)
{
    if (assessment->remark_count < MOST_REMARKS)
        assessment->remarks[assessment->remark_count++] = (struct remark){
            kind, wording.code, device, sizes, wording.bit, wording.text, wording.advice};
}

static void add_finding(struct assessment *assessment, const struct atomrt_pcie_finding *finding)
{
    static const char *const missing[] = {NULL,
                                          "32bit-",
                                          "64bit-",
                                          "32bit- 64bit-",
                                          "128bitCAS-",
                                          "32bit- 128bitCAS-",
                                          "64bit- 128bitCAS-",
                                          "32bit- 64bit- 128bitCAS-"};
    const struct device *culprit = device_of(finding->function);
    struct wording wording = finding->reason == ATOMRT_PCIE_UNREADABLE ? causes[culprit->cause]
                                                                       : reasons[finding->reason];
    bool blocks = finding->reason < ATOMRT_PCIE_UNREADABLE;
    /* Once every size is blocked, how to learn more no longer matters. */
    if (!blocks && assessment->verdict.blocked == ATOMRT_PCIE_ALL_SIZES) {
        if (finding->reason == ATOMRT_PCIE_BETWEEN_ROOT_PORTS)
            return;
        wording.advice = NULL;
    }
    if (finding->reason == ATOMRT_PCIE_NO_COMPLETER)
        wording.bit = missing[finding->sizes / ATOMRT_PCIE_32];
    if (finding->reason == ATOMRT_PCIE_NO_COMPLETER && culprit == assessment->target) {
        wording.code = "target-no-completer";
        wording.text = "does not carry out AtomicOps of that size.";
    }
    add(assessment, blocks ? KIND_BLOCKER : KIND_UNKNOWN, culprit, finding->sizes, wording);
}

static bool is_emulated(const struct device *port)
{
    enum { RED_HAT = 0x1b36 };
    return port->vendor == RED_HAT || (port->name && strstr(port->name, "QEMU"));
}

static void add_misreadings(struct assessment *assessment)
{
    const struct device *device = assessment->device;
    const struct atomrt_pcie_function *own = &device->function;
    const struct atomrt_pcie_function *root = own;
    while (root->parent && root->role != ATOMRT_PCIE_ROOT_PORT)
        root = root->parent;
    const struct device *port = root->role == ATOMRT_PCIE_ROOT_PORT ? device_of(root) : NULL;
    enum answer answer = answer_for(assessment, USUAL_SIZES);

    if (answer == ANSWER_NO && (own->set & ATOMRT_PCIE_REQUESTER_ENABLE))
        add(assessment, KIND_WARNING, device, 0,
            (struct wording){
                "requester-enabled", "ReqEn+",
                "may send AtomicOps although the path fails, which can raise fatal bus errors.",
                NULL});
    if (port && is_emulated(port) && device->is_multifunction)
        add(assessment, KIND_WARNING, device, 0,
            (struct wording){"multifunction-guest", NULL,
                             "is one of several functions under an emulated root port.",
                             "QEMU 8.1 and later pass atomics on only to a single-function device. "
                             "Give the other functions, "
                             "such as a GPU's audio, root ports of their own."});
    else if (port && is_emulated(port) && answer == ANSWER_NO)
        add(assessment, KIND_NOTE, port, 0,
            (struct wording){"emulated-port", NULL,
                             "is emulated. QEMU copies the host's answer here only from 8.1 on.",
                             "Check the path on the host too."});
    if (port && (root->clear & ATOMRT_PCIE_ROUTING))
        add(assessment, KIND_NOTE, port, 0,
            (struct wording){
                "root-port-routing", "Routing-",
                "is harmless here: on a root port the bit is only about peer-to-peer traffic.",
                NULL});
    if ((answer == ANSWER_YES ? own->clear : own->set) & USUAL_SIZES)
        add(assessment, KIND_NOTE, device, 0,
            (struct wording){"own-completer-bits",
                             own->set & USUAL_SIZES ? "32bit+ 64bit+" : "32bit- 64bit-",
                             "is beside the point: the device's own bits describe it as a target, "
                             "not as a sender.",
                             NULL});
    if (own->clear & ATOMRT_PCIE_REQUESTER_ENABLE)
        add(assessment, KIND_NOTE, device, 0,
            (struct wording){"requester-disabled", "ReqEn-",
                             "is an effect, not a cause: a driver that wants atomics sets it once "
                             "the path passes.",
                             NULL});
    if (device->is_virtual_function)
        add(assessment, KIND_NOTE, device, 0,
            (struct wording){"virtual-function", NULL,
                             "is a virtual function, so its physical function's driver decides.",
                             NULL});
}

/* These are not the path's fault, since drivers set them, but nothing flows until they do. */
static void add_peer_settings(struct assessment *assessment)
{
    const struct device *device = assessment->device;
    if (answer_for(assessment, USUAL_SIZES) == ANSWER_NO)
        return;
    if (device->function.clear & ATOMRT_PCIE_REQUESTER_ENABLE)
        add(assessment, KIND_WARNING, device, 0,
            (struct wording){"requester-disabled", "ReqEn-",
                             "sends no AtomicOps until its driver sets this.", NULL});
    if (device->function.clear & ATOMRT_PCIE_BUS_MASTER)
        add(assessment, KIND_WARNING, device, 0,
            (struct wording){"no-bus-master", "BusMaster-",
                             "sends nothing until its driver sets this.", NULL});
    if (assessment->target->function.clear & ATOMRT_PCIE_MEMORY_DECODE)
        add(assessment, KIND_WARNING, assessment->target, 0,
            (struct wording){"no-memory-decode", "Mem-",
                             "answers nothing until its driver sets this.", NULL});
}

void assess(const struct device *device, const struct device *target, struct assessment *assessment)
{
    assessment->device = device;
    assessment->target = target;
    assessment->remark_count = 0;
    if (target)
        atomrt_pcie_check_peer(&device->function, &target->function, &assessment->verdict);
    else
        atomrt_pcie_check_host(&device->function, &assessment->verdict);
    for (size_t i = 0; i < assessment->verdict.finding_count; i++)
        add_finding(assessment, &assessment->verdict.findings[i]);
    (target ? add_peer_settings : add_misreadings)(assessment);
}
