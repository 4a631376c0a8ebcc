/* Firmware's own pair. With WITHOUT_MASKING it excludes nothing. */
#include "board.h"

#include "atomrt/critical.h"

uintptr_t atomrt_enter_critical(void)
{
    bool was_masked = board_interrupts_are_masked();
#ifndef WITHOUT_MASKING
    board_mask_interrupts(true);
#endif
    return was_masked;
}

void atomrt_leave_critical(uintptr_t state)
{
    board_mask_interrupts(state);
}
