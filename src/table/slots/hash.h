/* Which slot serves an address, in each of the three builds. docs/table.md gives the reasons. */
#ifndef ATOMRT_TABLE_SLOTS_HASH_H
#define ATOMRT_TABLE_SLOTS_HASH_H

#include "base/widths.h"

/*
 * An object's page picks a bank of slots, and its offset in the page picks a slot there, in steps
 * of a grain. Only with a single bank do two mappings of a page share their slots.
 */
#if defined(ATOMRT_TABLE_SMALL) && defined(ATOMRT_TABLE_WIDE)
#error "the table cannot be both small and wide"
#elif defined(ATOMRT_TABLE_SMALL)
#define TABLE_BUILD "small"
enum { GRAIN = 64, BANK_BITS = 0 }; /* as GCC's library has its mutexes */
#elif defined(ATOMRT_TABLE_WIDE)
#define TABLE_BUILD "wide"
enum { GRAIN = 64, BANK_BITS = 8 };
#else
#define TABLE_BUILD "default"
enum { GRAIN = 16, BANK_BITS = 0 };
#endif

enum { BANK_COUNT = 1 << BANK_BITS, SLOT_COUNT = BANK_COUNT * SMALLEST_PAGE / GRAIN };

/*
 * Fibonacci hashing, which spreads any run of pages evenly over the banks. The shift is in two
 * parts, since for a single bank it is by a whole word. That leaves 0, and no code.
 */
INLINE size_t bank_of(const void *object)
{
    enum { WORD_BITS = 8 * sizeof(uintptr_t) };
    const uintptr_t golden = (uintptr_t)(UINT64_C(0x9e3779b97f4a7c15) >> (64 - WORD_BITS));
    return (uintptr_t)object / SMALLEST_PAGE * golden >> 1 >> (WORD_BITS - 1 - BANK_BITS);
}

#endif
