#include "tools/pcie/explain.h"

#include "tools/common.h"

#include <stdlib.h>
#include <string.h>

enum { WIDTH = 96, MOST_SAID = 64, DEEPEST_INDENT = 24 };

/* General remarks are made once, however many devices they apply to. */
struct memory {
    const char *said[MOST_SAID];
    size_t count;
};

static bool is_new(struct memory *memory, const char *text)
{
    for (size_t i = 0; i < memory->count; i++)
        if (memory->said[i] == text)
            return false;
    if (memory->count < MOST_SAID)
        memory->said[memory->count++] = text;
    return true;
}

static void print_wrapped(const char *label, const char *text)
{
    int indent = printf("  %-8s ", label);
    while ((int)strlen(text) > WIDTH - indent) {
        const char *space = memrchr(text, ' ', (size_t)(WIDTH - indent) + 1);
        printf("%.*s\n%*s", (int)(space - text), text, indent, "");
        text = space + 1;
    }
    puts(text);
}

static void print_name(const struct device *device)
{
    if (device->name) {
        putchar(' ');
        print_for_terminal(stdout, device->name);
    }
}

/* Returns the depth of the next level. */
static int print_branch(const struct assessment *assessment, const struct device *device)
{
    const struct atomrt_pcie_function *function = &device->function;
    int depth = function->parent ? print_branch(assessment, device_of(function->parent)) : 0;
    int indent = depth < DEEPEST_INDENT ? 3 * depth : 3 * DEEPEST_INDENT;
    printf("  %*s`- %s%s %s", indent, "", function->is_below_gap ? "... " : "",
           address_text(device->address).text, role_name(device));
    const char *mark = "   <== ";
    for (const struct remark *remark = assessment->remarks;
         remark < assessment->remarks + assessment->remark_count; remark++)
        if (remark->device == device && remark->kind <= KIND_UNKNOWN) {
            printf("%s%s", mark, remark->bit ? remark->bit : remark->code);
            mark = ", ";
        }
    putchar('\n');
    return depth + 1;
}

static void print_remarks(const struct assessment *assessment, struct memory *memory)
{
    for (const struct remark *remark = assessment->remarks;
         remark < assessment->remarks + assessment->remark_count; remark++) {
        if (remark->kind == KIND_NOTE && !is_new(memory, remark->text))
            continue;
        struct address_text address = address_text(remark->device->address);
        const char *advice = remark->advice && is_new(memory, remark->advice) ? remark->advice : "";
        char *text =
            !remark->bit ? format_text("%s %s %s", address.text, remark->text, advice)
            : remark->kind == KIND_NOTE
                ? format_text("%s on %s %s %s", remark->bit, address.text, remark->text, advice)
                : format_text("%s (%s) %s %s", address.text, remark->bit, remark->text, advice);
        if (!*advice)
            text[strlen(text) - 1] = '\0';
        print_wrapped(kind_name(remark->kind), text);
        free(text);
    }
}

static void print_assessment(const struct assessment *assessment, struct memory *memory)
{
    fputs(address_text(assessment->device->address).text, stdout);
    print_name(assessment->device);
    printf("\n  atomics to %s: %s (32-bit %s, 64-bit %s, 128-bit %s)\n",
           assessment->target ? address_text(assessment->target->address).text : "host memory",
           answer_name(answer_for(assessment, USUAL_SIZES)),
           answer_name(answer_for(assessment, ATOMRT_PCIE_32)),
           answer_name(answer_for(assessment, ATOMRT_PCIE_64)),
           answer_name(answer_for(assessment, ATOMRT_PCIE_128_CAS)));
    puts(assessment->target ? "  from" : "  host");
    print_branch(assessment, assessment->device);
    if (assessment->target) {
        puts("  to");
        print_branch(assessment, assessment->target);
    }
    print_remarks(assessment, memory);
    putchar('\n');
}

static void print_root_ports(const struct machine *machine)
{
    size_t working = 0;
    size_t failing = 0;
    size_t unreadable = 0;
    for (const struct device *port = machine->devices; port < machine->devices + machine->count;
         port++) {
        if (would_work(port)) {
            if (working++ == 0)
                puts("Root ports that would work:");
            printf("  %s (%s%s)", address_text(port->address).text,
                   port->has_children ? "in use" : "empty",
                   port->function.set & ATOMRT_PCIE_128_CAS ? ", 128-bit too" : "");
            print_name(port);
            putchar('\n');
        } else if (is_root_port(port) && (port->function.clear & USUAL_SIZES)) {
            failing++;
        } else if (is_root_port(port) || (port->is_bridge && !port->function.parent &&
                                          port->function.role == ATOMRT_PCIE_UNKNOWN_ROLE)) {
            unreadable++;
        }
    }
    if (unreadable)
        printf("%zu possible root port%s could not be read.\n", unreadable,
               unreadable == 1 ? "" : "s");
    else if (working == 0 && failing == 0)
        puts("No root port is in view.");
    else if (working == 0)
        puts("None of the root ports in view would work.");
}

/* A server has dozens of these on its root buses, all with the same answer and no path to draw. */
static bool is_pathless(const struct device *device)
{
    return !device->function.parent && device->function.role > ATOMRT_PCIE_LEGACY_ENDPOINT;
}

static void print_pathless(const struct machine *machine, struct memory *memory)
{
    const char *heading = "With no bridge in view above them, and unknown for every size:\n";
    for (const struct device *device = machine->devices; device < machine->devices + machine->count;
         device++) {
        if (!may_be_endpoint(device) || !is_pathless(device))
            continue;
        struct assessment assessment;
        assess(device, NULL, &assessment);
        printf("%s  %s (%s)", heading, address_text(device->address).text,
               assessment.remarks->code);
        print_name(device);
        putchar('\n');
        heading = "";
        assessment.remark_count = is_new(memory, assessment.remarks->text);
        print_remarks(&assessment, memory);
    }
    if (!*heading)
        putchar('\n');
}

void print_text_report(const struct machine *machine, const struct device *device,
                       const struct device *target)
{
    struct assessment assessment = {0};
    struct memory memory = {0};
    bool lists = !device && !target;
    bool any = false;
    for (const struct device *next = machine->devices; next < machine->devices + machine->count;
         next++) {
        any |= is_covered(next, device, target);
        if (is_covered(next, device, target) && !(lists && is_pathless(next))) {
            assess(next, target, &assessment);
            print_assessment(&assessment, &memory);
        }
    }
    if (lists)
        print_pathless(machine, &memory);
    if (!any)
        puts("No PCI Express endpoint is in view. In a virtual machine or a container, ask on the "
             "host.");
    if (!target && !(device && answer_for(&assessment, USUAL_SIZES) == ANSWER_YES))
        print_root_ports(machine);
}
