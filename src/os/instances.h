/* Finding the library's instances among the process's modules. These functions may change errno. */
#ifndef ATOMRT_OS_INSTANCES_H
#define ATOMRT_OS_INSTANCES_H

#include "arch/word.h"
#include "os/system.h"

/* Frozen: instances from every release read it. docs/table.md gives the rules. */
struct instance {
    const struct leader *leader; /* null until someone fills it in */
    uint32_t signature[2];
};

#define INSTANCE_SIGNATURE \
    { \
        0x9a70d3c1, 0x5e2b84f7 \
    }

extern HIDDEN struct instance atomrt_this_instance;

INLINE bool is_signed(const struct instance *instance)
{
    static const uint32_t signature[] = INSTANCE_SIGNATURE;
    /* Not memcmp, which a sanitizer would check. */
    return instance->signature[0] == signature[0] && instance->signature[1] == signature[1];
}

/* Either may be null. */
struct search {
    struct instance *first_instance; /* in the loader's list */
    const struct leader *leader;     /* the first that any instance has */
};

INLINE void count_instance(struct search *search, struct instance *instance)
{
    search->first_instance = search->first_instance ? search->first_instance : instance;
    /* Acquire hands over the leader's relocated function table. */
    search->leader = word_load(&instance->leader, ORDER_ACQUIRE);
}

HIDDEN struct search atomrt_search_instances(void);

/*
 * Calls `elect` and then `pin`, while neither the first instance nor a leader can be unloaded. Only
 * `elect` may search, and only `pin` may pin.
 */
HIDDEN void atomrt_hold_instances(void (*elect)(void *data), void (*pin)(void *data), void *data);

/* The table defines this, and it runs when the module is loaded, before other constructors. */
#if SYSTEM_IS_WINDOWS
HIDDEN void atomrt_join_at_load(void);
#else
HIDDEN __attribute__((constructor(101))) void atomrt_join_at_load(void);
#endif

/* Where SYSTEM_FORKS: whether the module that holds this instance is known never to be unloaded. */
HIDDEN bool atomrt_module_is_permanent(void);

/* Makes it so. */
HIDDEN void atomrt_pin_module(void);

#endif
