/* Starting a program on a libatomic.so.1 of our choice. */
#ifndef ATOMRT_TOOLS_LAUNCH_H
#define ATOMRT_TOOLS_LAUNCH_H

#include <stdbool.h>

/* Why a program will not start on that library, or not on that alone. */
struct obstacle {
    const char *text; /* follows the program's name; null if there is none */
    bool hides_calls; /* false if a plugin or a child may still load the library */
};

/*
 * Sets the environment so that the program `name` and its children load the library in `directory`.
 * Unless `needs_this_one`, another build of atomrt will do.
 */
struct obstacle point_loader_at(const char *directory, const char *name, bool needs_this_one);

/* With the status that a shell would give. */
__attribute__((noreturn)) void die_of_exec(const char *name, int error);

#endif
