/*
 * A handler that says why a bus operation failed. It is compiled into the program, because the
 * library does not print. See atomrt_bus(3).
 */
#ifndef ATOMRT_BUS_PRINT_H
#define ATOMRT_BUS_PRINT_H

#include "atomrt/bus.h"

#include <stdio.h>
#include <stdlib.h>

/* For atomrt_bus_set_handler. */
static inline void atomrt_bus_print_and_abort(const struct atomrt_bus_failure *failure)
{
    char description[ATOMRT_BUS_DESCRIPTION_SIZE];
    fprintf(stderr, "%s\n", atomrt_bus_describe(failure, description));
    fflush(stderr);
    abort();
}

#endif
