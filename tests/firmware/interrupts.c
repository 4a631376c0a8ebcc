/* A timer interrupt and the main loop update the same objects. */
#include "timer.h"

static bool masking_is_restored(bool masked)
{
    board_mask_interrupts(masked);
    count_everywhere();
    return board_interrupts_are_masked() == masked;
}

int main(void)
{
    if (!masking_is_restored(true) || !masking_is_restored(false)) {
        board_print("a call changed the interrupt mask\n");
        return 1;
    }
    uint32_t total = 2;
    for (board_set_timer(100); !is_done; total++)
        count_everywhere();
    return report_count(total + interrupts);
}
