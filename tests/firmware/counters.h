/* Objects of every kind, in ordinary C11, that several contexts count up together. */
#ifndef TESTS_FIRMWARE_COUNTERS_H
#define TESTS_FIRMWARE_COUNTERS_H

#include "board.h"

#include "support/abi.h"

#include <stdatomic.h>

enum { FIELDS = 6 };

struct record {
    uint32_t field[FIELDS];
};

static _Atomic uint8_t byte;
static _Atomic uint16_t half;
static _Atomic uint32_t word;
static _Atomic uint64_t pair;
static _Atomic struct record record;
static _Alignas(8) uint32_t synced;
static _Alignas(8) unsigned char misaligned[1 + sizeof(uint32_t)];
static volatile bool torn;

static void count_everywhere(void)
{
    byte += 1;
    half += 1;
    word += 1;
    pair += 0x100000001;
    /* The same objects through the library, whatever the compiler inlines. */
    lib_fetch_add_1(&byte, 1, RELAXED);
    lib_fetch_add_4(&word, 1, SEQ_CST);
    sync_fetch_add_4(&synced, 1);
    lib_fetch_add_4(misaligned + 1, 1, SEQ_CST);
    uint64_t halves = pair;
    if ((uint32_t)halves != halves >> 32)
        torn = true;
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

static inline bool counted_to(uint32_t total)
{
    struct record last = record;
    return !torn && byte == (uint8_t)(2 * total) && half == (uint16_t)total && word == 2 * total &&
           pair == ((uint64_t)total << 32 | total) && synced == total &&
           lib_load_4(misaligned + 1, SEQ_CST) == total && last.field[0] == total;
}

/* Returns what main should. */
static inline int report_count(uint32_t total)
{
    bool kept = counted_to(total);
    board_print(kept ? "every update was kept\n" : "updates were lost\n");
    return !kept;
}

/* Uneven, so that every instruction of the main loop gets its turn. */
static inline uint32_t next_interval(uint32_t *seed)
{
    return 200 + next_random(seed) % 2048;
}

#endif
