/* The ranges of CPU addresses that stand for memory behind a bus. */
#ifndef ATOMRT_BUS_WINDOWS_H
#define ATOMRT_BUS_WINDOWS_H

#include "driver.h"

struct target {
    struct atomrt_bus *bus;
    uint64_t address;
    bool is_inside; /* and not hanging over the window's edge */
};

/* Returns false if no window touches the object. */
HIDDEN bool atomrt_bus_find_window(size_t size, const volatile void *object, struct target *target);

#endif
