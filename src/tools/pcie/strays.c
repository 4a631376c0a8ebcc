#include "tools/pcie/strays.h"

#include "base/base.h"
#include "tools/common.h"
#include "tools/pcie/base64.h"
#include "tools/pcie/words.h"

#include <stdlib.h>

static void count_latest(struct strays *strays)
{
    const struct atomrt_pcie_function *function = &strays->latest.device.function;
    uint32_t known = function->set | function->clear;
    if (known & ATOMRT_PCIE_ROUTING) {
        bool is_root = (known & ATOMRT_PCIE_32) && !(strays->latest.ruled_out & SORT_ROOT);
        uint32_t needed = is_root ? ATOMRT_PCIE_32 | ATOMRT_PCIE_64 : ATOMRT_PCIE_ROUTING;
        struct tally *tally = is_root ? &strays->root_ports : &strays->switch_ports;
        tally->count++;
        tally->passing += (function->set & needed) == needed &&
                          (is_root || !(function->set & ATOMRT_PCIE_EGRESS_BLOCKING));
    }
    strays->latest = begin_description(0, 0);
}

void add_stray_registers(struct strays *strays, const char *text, unsigned line)
{
    const char *start = text + marks_before(text);
    if (!strays->first_line)
        strays->first_line = line;
    strays->last_line = line;
    strays->has_other_lines |= !after(start, "AtomicOps");
    if (!after(start, "AtomicOpsCtl") || strays->latest.place != PLACE_ATOMIC_CAPABILITIES)
        count_latest(strays);
    read_description_line(&strays->latest, start);
}

static const char *conclusion_of(struct tally roots, struct tally switches)
{
    if (!roots.count && !switches.count)
        return "An endpoint's own bits say nothing of its path.";
    if (roots.count && !roots.passing)
        return "No card below those root ports can use atomics.";
    if (roots.passing < roots.count || switches.passing < switches.count)
        return "A card below one that does not has no atomics, and the lines do not say which it "
               "is.";
    return roots.count ? "If those are all the card's ports, its path works."
                       : "The card's root port must complete them too.";
}

static char *describe_tally(struct tally tally, const char *ports, const char *deed)
{
    return tally.count
               ? format_text("Of its %s, %u of %u %s. ", ports, tally.passing, tally.count, deed)
               : format_text("%s", "");
}

static char *describe_bits(struct tally roots, struct tally switches)
{
    char *of_roots = describe_tally(roots, "root ports", "complete 32- and 64-bit AtomicOps");
    char *of_switches = describe_tally(switches, "switch ports", "pass AtomicOps on");
    char *text = format_text("%s%s%s", of_roots, of_switches, conclusion_of(roots, switches));
    free(of_roots);
    free(of_switches);
    return text;
}

static void note_run(struct strays *strays, struct machine *machine)
{
    count_latest(strays);
    struct note note = {"stray-lines", strays->first_line, strays->last_line, NULL};
    char *lines = note.first_line == note.last_line
                      ? format_text("line %u", note.first_line)
                      : format_text("lines %u to %u", note.first_line, note.last_line);
    /* After a device, and with no command of its own, such a line is likely an example. */
    if (strays->has_other_lines || (machine->count && !strays->follows_command)) {
        note.text = format_text("The registers on %s do not clearly belong to any device, so they "
                                "are not used.",
                                lines);
    } else {
        char *bits = describe_bits(strays->root_ports, strays->switch_ports);
        note.code = "filtered";
        note.text = format_text("The output on %s was filtered, and does not say whose bits it "
                                "shows. %s " SETTLING_ADVICE,
                                lines, bits);
        free(bits);
    }
    free(lines);
    add_note(machine, note);
}

void end_strays(struct strays *strays, struct machine *machine)
{
    if (strays->first_line)
        note_run(strays, machine);
    *strays = (struct strays){.has_seen_log = strays->has_seen_log,
                              .has_seen_base64 = strays->has_seen_base64};
}

static bool is_from_kernel_log(const char *text)
{
    static const char *const signs[] = {"TLP Header", " AER: ", "PCIe Bus Error"};
    for (size_t i = 0; i < COUNT_OF(signs); i++)
        if (strstr(text, signs[i]))
            return true;
    return false;
}

static bool notice_kernel_log(struct strays *strays, const char *text, unsigned line,
                              struct machine *machine)
{
    if (!is_from_kernel_log(text))
        return false;
    if (!strays->has_seen_log)
        add_note(machine,
                 (struct note){"kernel-log", line, line,
                               format_text("Line %u is from a kernel log. To have its 'TLP "
                                           "Header:' lines explained, add --decode.",
                                           line)});
    strays->has_seen_log = true;
    return true;
}

static bool notice_base64(struct strays *strays, const char *text, unsigned line,
                          struct machine *machine)
{
    if (!looks_like_base64(text))
        return false;
    if (!strays->base64_start || line != strays->base64_end + 1)
        strays->base64_start = line;
    strays->base64_end = line;
    if (!strays->has_seen_base64 && is_worth_decoding(text)) {
        unsigned start = strays->base64_start;
        add_note(machine, (struct note){"base64", start, start,
                                        format_text("Line %u begins base64, as in an attachment. "
                                                    "Decode it first, with 'base64 -d'.",
                                                    start)});
        strays->has_seen_base64 = true;
    }
    return true;
}

bool notice_other_input(struct strays *strays, const char *text, unsigned line,
                        struct machine *machine)
{
    return notice_kernel_log(strays, text, line, machine) ||
           notice_base64(strays, text, line, machine);
}
