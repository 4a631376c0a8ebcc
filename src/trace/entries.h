/*
 * Hash tables that only grow, for any number of threads, signal handlers and processes. Nobody
 * waits for an entry that is being filled, so a key may be added twice.
 */
#ifndef ATOMRT_TRACE_ENTRIES_H
#define ATOMRT_TRACE_ENTRIES_H

#include "arch/word.h"
#include "base/trace_log.h"

#include <string.h>

typedef uintptr_t __attribute__((may_alias)) entry_word;

/* An entry is a word for its state, a key of whole words, and the rest. */
struct entries {
    void *array;
    size_t count, entry_size, key_size;
};

#define ENTRIES(array, key) \
    ((struct entries){array, COUNT_OF(array), sizeof *(array), sizeof(array)->key})

INLINE uint32_t mix_word(uint32_t hash, uintptr_t word)
{
    hash = (hash ^ (uint32_t)word) * 0x9e3779b1U;
    return hash ^ hash >> 15;
}

/* The entry with the key of `wanted`, which is copied in if absent and `adds`. Or else null. */
INLINE void *find_entry(struct entries entries, const void *wanted, bool adds)
{
    enum { MOST_PROBES = 256 };
    const entry_word *key = (const entry_word *)wanted + 1;
    size_t words = entries.key_size / sizeof *key;
    uint32_t hash = 0;
    for (size_t i = 0; i < words; i++)
        hash = mix_word(hash, key[i]);
    for (size_t probe = 0; probe < MOST_PROBES; probe++) {
        entry_word *entry =
            (void *)((char *)entries.array + (hash + probe) % entries.count * entries.entry_size);
        /* Acquire and release hand over the entry's contents. */
        uintptr_t state = word_load(entry, ORDER_ACQUIRE);
        if (state == ENTRY_READY) {
            uintptr_t difference = 0;
            for (size_t i = 0; i < words; i++)
                difference |= entry[1 + i] ^ key[i];
            if (!difference)
                return entry;
        } else if (state == ENTRY_EMPTY && !adds) {
            return NULL;
        } else if (adds && word_replace(entry, ENTRY_EMPTY, ENTRY_FILLING, ORDER_RELAXED)) {
            memcpy(entry + 1, key, entries.entry_size - sizeof *entry);
            word_store(entry, ENTRY_READY, ORDER_RELEASE);
            return entry;
        }
    }
    return NULL;
}

#endif
