/* Addresses that share a slot, in any build of the table. */
#ifndef TESTS_TABLE_MATES_H
#define TESTS_TABLE_MATES_H

#include "support/cases.h"

#include "table/slots/hash.h"

/* Fresh memory for `size` bytes, at the same offset in its page and in the same slot. */
static inline unsigned char *slot_mate_of(const void *object, size_t size)
{
    enum { PAGES_TO_TRY = 4 * BANK_COUNT };
    unsigned char *mate =
        guarded_pages((size_t)PAGES_TO_TRY * PAGE + size) + (uintptr_t)object % PAGE;
    for (int tried = 1; bank_of(mate) != bank_of(object); tried++, mate += PAGE)
        REQUIRE(tried < PAGES_TO_TRY);
    return mate;
}

#endif
