/* Lines that belong to no function in view. They settle nothing, but deserve a note. */
#ifndef ATOMRT_TOOLS_PCIE_STRAYS_H
#define ATOMRT_TOOLS_PCIE_STRAYS_H

#include "tools/pcie/lspci_text.h"

struct tally {
    unsigned count, passing;
};

struct strays {
    unsigned first_line, last_line; /* of the present run; 0 if there is none */
    bool has_other_lines;           /* than those that `grep -i atomic` leaves */
    bool follows_command;
    struct description latest;
    struct tally root_ports, switch_ports;
    unsigned base64_start, base64_end; /* the lines of its latest run */
    bool has_seen_log, has_seen_base64;
};

void add_stray_registers(struct strays *strays, const char *text, unsigned line);
void end_strays(struct strays *strays, struct machine *machine);

/* Whether the line is a kernel log's or base64. The first log and attachment get a note. */
bool notice_other_input(struct strays *strays, const char *text, unsigned line,
                        struct machine *machine);

#endif
