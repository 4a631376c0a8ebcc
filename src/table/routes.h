/* The way into the process's table. */
#ifndef ATOMRT_TABLE_ROUTES_H
#define ATOMRT_TABLE_ROUTES_H

#include "base/calls.h"
#include "table/slots/size_class.h"

/* The functions of the process's one table, or stubs that find them. */
extern HIDDEN struct table_operations atomrt_table_routes[CLASS_COUNT];

/* Relaxed: every function that a route ever holds is right by itself. */
#define TABLE_CALL(name, size) \
    __atomic_load_n(&atomrt_table_routes[class_of(size)].name, __ATOMIC_RELAXED)

#endif
