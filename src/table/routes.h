/* The way into the process's table. */
#ifndef ATOMRT_TABLE_ROUTES_H
#define ATOMRT_TABLE_ROUTES_H

#include "base/calls.h"
#include "table/slots/size_class.h"

/* The functions of the process's one table, or stubs that find them. */
extern HIDDEN struct table_operations atomrt_table_routes[CLASS_COUNT];

/* atomrt_prepare, atomrt_table_name and atomrt_table_reason, answered by the leader. */
HIDDEN bool atomrt_prepare_table(void);
HIDDEN const char *atomrt_name_table(void);
HIDDEN const char *atomrt_explain_table(void);

/* Relaxed: every function that a route ever holds is right by itself. */
#define TABLE_CALL(name, size) \
    __atomic_load_n(&atomrt_table_routes[class_of(size)].name, __ATOMIC_RELAXED)

/* The same below the large class. Spelled out, or compilers shift down and up where a mask will do.
 */
#define SMALL_TABLE_CALL(name, size) \
    __atomic_load_n((name##_function **)((char *)&atomrt_table_routes->name + \
                                         (((size)-1) & ((size_t)CLASS_STEP * (LARGE_CLASS - 1))) / \
                                             (CLASS_STEP / sizeof *atomrt_table_routes)), \
                    __ATOMIC_RELAXED)

#endif
