/* The second manager. It adds to words as a RISC-V core would, and shares no code with atomrt. */
#ifndef RIVAL_H
#define RIVAL_H

#include <stdbool.h>
#include <stdint.h>

struct addition {
    uint32_t address;
    unsigned size;
    uint64_t addend;
    bool by_exclusives; /* or else by an AtomicLoad */
};

/* It asks for the next addition whenever it is idle, and then tries until that has succeeded. */
void rival_start(struct addition (*choose)(void));

/* Runs the clock until the last addition is over. No atomic call may be under way. */
void rival_stop(void);

void rival_clock(void);

#endif
