/* What the bus tests share. */
#ifndef TESTS_BUS_RIG_H
#define TESTS_BUS_RIG_H

#include "support/cases.h"

#include "atomrt/models.h"

/* Makes a static link take in the function by which the runner knows the library. */
static const char *(*const linked_version)(void)__attribute__((used)) = atomrt_version;

/* Any plain access to the window faults. */
static inline unsigned char *map_window(struct atomrt_bus *bus, size_t size, uint64_t address)
{
    unsigned char *window = guarded_pages(size);
    protect(window, size, NO_ACCESS);
    REQUIRE(atomrt_bus_map(bus, window, size, address) == ATOMRT_BUS_OK);
    return window;
}

/* A clock that ticks once a poll, so that time-outs do not depend on the machine. */
static inline uint64_t count_polls(void *context)
{
    static uint64_t polls;
    (void)context;
    return polls++;
}

#define IMPATIENT ((struct atomrt_bus_limits){.timeout = 50, .now = count_polls})

/* Reads pairs of hex digits, and skips spaces. Returns the number of bytes. */
static inline size_t from_hex(const char *text, unsigned char *bytes)
{
    size_t length = 0;
    for (; *text; text += 2, text += *text == ' ')
        bytes[length++] = (unsigned char)strtoul((char[]){text[0], text[1], '\0'}, NULL, 16);
    return length;
}

#endif
