/* A timer interrupt and the main loop update the same objects, written in ordinary C11. */
#include "board.h"

#include "support/abi.h"

#include <stdatomic.h>

enum { INTERRUPTS = 5000, FIELDS = 6 };

struct record {
    uint32_t field[FIELDS];
};

static _Atomic uint8_t byte;
static _Atomic uint16_t half;
static _Atomic int word;
static _Atomic uint64_t pair;
static _Atomic struct record record;
static uint32_t synced;
static volatile uint32_t interrupts;
static volatile bool torn;

#ifdef WITHOUT_MASKING
#include "atomrt/critical.h"

uintptr_t atomrt_enter_critical(void)
{
    return 0;
}

void atomrt_leave_critical(uintptr_t state)
{
    (void)state;
}
#endif

static void count_everywhere(void)
{
    byte += 1;
    half += 1;
    word += 1;
    pair += 0x100000001;
    sync_fetch_add_4(&synced, 1);
    struct record seen = record;
    struct record next;
    do
        for (int i = 0; i < FIELDS; i++) {
            next.field[i] = seen.field[0] + 1;
            if (seen.field[i] != seen.field[0])
                torn = true;
        }
    while (!atomic_compare_exchange_weak(&record, &seen, next));
}

void on_timer(void)
{
    static uint32_t seed;
    count_everywhere();
    /* Uneven, so that every instruction of the main loop gets its turn. */
    board_set_timer(++interrupts < INTERRUPTS ? 200 + next_random(&seed) % 2048 : 0);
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
    for (board_set_timer(100); interrupts < INTERRUPTS; total++)
        count_everywhere();
    total += interrupts;

    struct record last = record;
    bool kept = !torn && byte == (uint8_t)total && half == (uint16_t)total && word == (int)total &&
                pair == total * 0x100000001ULL && synced == total && last.field[0] == total;
    board_print(kept ? "every update was kept\n" : "updates were lost\n");
    return !kept;
}
