/* The little that the firmware tests need from QEMU's boards. */
#ifndef TESTS_FIRMWARE_BOARD_H
#define TESTS_FIRMWARE_BOARD_H

#include <stdbool.h>
#include <stdint.h>

void board_print(const char *text);
__attribute__((noreturn)) void board_exit(bool passed);

/* Has on_timer called in an interrupt, roughly `instructions` from now. 0 stops the timer. */
void board_set_timer(uint32_t instructions);
void board_mask_interrupts(bool masked);
bool board_interrupts_are_masked(void);

/* In runtime.c: prepares memory and runs main. */
__attribute__((noreturn)) void start(void);

/* Each test defines these. */
int main(void);
void on_timer(void);

#endif
