/* What an SDK would give the example. */
#ifndef EXAMPLES_FIRMWARE_BOARD_H
#define EXAMPLES_FIRMWARE_BOARD_H

#include <stdint.h>

void print_count(const char *label, uint32_t count);

/* Has on_tick called in an interrupt every `cycles`. 0 stops it. */
void set_tick(uint32_t cycles);

int main(void);
void on_tick(void);

#endif
