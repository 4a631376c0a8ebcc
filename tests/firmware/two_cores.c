/*
 * Both cores of QEMU's mps2-an521, and a timer interrupt on each, update the same objects. The
 * cores are threads of the host, which may be busy. So the race lasts until they have often been
 * seen to run at once, or failing that for a fixed time.
 */
#include "counters.h"

#include "atomrt/critical.h"

#define CORE_NUMBER (*(volatile uint32_t *)0x5001f000)
#define SECONDS (*(volatile uint32_t *)0x50302010)
#define SECOND_VECTORS (*(volatile uint32_t *)0x50021114)
#define HELD_CORES (*(volatile uint32_t *)0x50021118)

/* The timer counts at 20 MHz, so that an interrupt comes every 0.25 ms or so. */
enum { OVERLAPS = 20000, LEAST_INTERRUPTS = 2000, MOST_SECONDS = 30, SLOWDOWN = 4 };

static volatile uint32_t rounds[2], interrupts[2];
static volatile bool is_over, second_has_stopped;

unsigned atomrt_core_number(void)
{
    return CORE_NUMBER;
}

void on_timer(void)
{
    static uint32_t seeds[2];
    unsigned core = atomrt_core_number();
    count_everywhere();
    interrupts[core]++;
    if (SECONDS >= MOST_SECONDS)
        is_over = true;
    board_set_timer(is_over ? 0 : SLOWDOWN * next_interval(&seeds[core]));
}

static void second_core(void)
{
    for (board_set_timer(100); !is_over; rounds[1]++)
        count_everywhere();
    board_mask_interrupts(true);
    second_has_stopped = true;
    for (;;)
        __asm__ volatile("wfi");
}

static _Alignas(8) unsigned char second_stack[2048];
static const void *const second_vectors[] __attribute__((aligned(128))) = {
    second_stack + sizeof second_stack, second_core, [15] = on_timer};

int main(void)
{
    SECOND_VECTORS = (uintptr_t)second_vectors;
    HELD_CORES = 0;
    uint32_t overlaps = 0;
    board_set_timer(100);
    while (!is_over && (overlaps < OVERLAPS || interrupts[0] < LEAST_INTERRUPTS ||
                        interrupts[1] < LEAST_INTERRUPTS)) {
        uint32_t before = rounds[1];
        count_everywhere();
        rounds[0]++;
        overlaps += rounds[1] != before;
    }
    is_over = true;
    board_mask_interrupts(true);
    while (!second_has_stopped)
        continue;
    if (overlaps < OVERLAPS)
        board_print("the cores seldom ran at once\n");
    return report_count(rounds[0] + rounds[1] + interrupts[0] + interrupts[1]);
}
