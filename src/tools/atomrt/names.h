/* A list of strings that owns them. */
#ifndef ATOMRT_TOOLS_NAMES_H
#define ATOMRT_TOOLS_NAMES_H

#include "tools/common.h"

#include <stdlib.h>

struct names {
    char **items;
    size_t count;
};

/* Takes `name` over. */
static inline void add_name(struct names *names, char *name)
{
    names->items = grow_array(names->items, names->count, sizeof(char *));
    names->items[names->count++] = name;
}

static inline void free_names(struct names *names)
{
    for (size_t i = 0; i < names->count; i++)
        free(names->items[i]);
    free(names->items);
}

#endif
