/* Finding the library's copies among the process's modules. These functions may change errno. */
#ifndef ATOMRT_OS_COPIES_H
#define ATOMRT_OS_COPIES_H

#include "arch/word.h"
#include "os/system.h"

/* Frozen: copies from every release read it. docs/table.md gives the rules. */
struct copy {
    const struct leader *leader; /* null until someone fills it in */
    uint32_t signature[2];
};

#define COPY_SIGNATURE \
    { \
        0x9a70d3c1, 0x5e2b84f7 \
    }

extern HIDDEN struct copy atomrt_this_copy;

INLINE bool is_signed(const struct copy *copy)
{
    static const uint32_t signature[] = COPY_SIGNATURE;
    /* Not memcmp, which a sanitizer would check. */
    return copy->signature[0] == signature[0] && copy->signature[1] == signature[1];
}

/* Either may be null. */
struct search {
    struct copy *first_copy;     /* in the loader's list */
    const struct leader *leader; /* the first that any copy has */
};

INLINE void count_copy(struct search *search, struct copy *copy)
{
    search->first_copy = search->first_copy ? search->first_copy : copy;
    /* Acquire hands over the leader's relocated function table. */
    search->leader = word_load(&copy->leader, ORDER_ACQUIRE);
}

HIDDEN struct search atomrt_search_copies(void);

/*
 * Calls `elect` and then `pin`, while neither the first copy nor a leader can be unloaded. Only
 * `elect` may search, and only `pin` may pin.
 */
HIDDEN void atomrt_hold_copies(void (*elect)(void *data), void (*pin)(void *data), void *data);

/* The table defines this, and it runs when the module is loaded, before other constructors. */
#if SYSTEM_IS_WINDOWS
HIDDEN void atomrt_join_at_load(void);
#else
HIDDEN __attribute__((constructor(101))) void atomrt_join_at_load(void);
#endif

/* Where SYSTEM_FORKS: whether the module that holds this copy is known never to be unloaded. */
HIDDEN bool atomrt_module_is_permanent(void);

/* Makes it so. */
HIDDEN void atomrt_pin_module(void);

#endif
