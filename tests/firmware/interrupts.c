/* A timer interrupt and the main loop update the same objects. */
#include "counters.h"

enum { INTERRUPTS = 5000 };

static volatile uint32_t interrupts;
static volatile bool is_done;

void on_timer(void)
{
    static uint32_t seed;
    count_everywhere();
    is_done = ++interrupts >= INTERRUPTS;
    board_set_timer(is_done ? 0 : next_interval(&seed));
}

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
