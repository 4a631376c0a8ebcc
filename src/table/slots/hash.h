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
 * Fibonacci hashing, which spreads any run of pages evenly over the banks. It takes 32 bits of the
 * page's number, and so ignores a tag in the top of a pointer. A single bank leaves 0, and no code.
 */
INLINE size_t bank_of(const void *object)
{
    uint32_t hash = (uint32_t)((uintptr_t)object / SMALLEST_PAGE) * UINT32_C(0x9e3779b9);
    return (size_t)((uint64_t)hash >> (32 - BANK_BITS));
}

/* Two addresses that agree in these bits may be the same memory, and must be treated as such. */
#define TELLING_BITS ((uintptr_t)(((uint64_t)SMALLEST_PAGE << (BANK_BITS ? 32 : 0)) - 1))

#endif
