/* The way into the process's table. */
#ifndef ATOMRT_TABLE_ROUTES_H
#define ATOMRT_TABLE_ROUTES_H

#include "arch/word.h"
#include "base/calls.h"
#include "table/slots/size_class.h"

/* The functions of the process's one table. Null at first, since stubs would need relocations. */
extern HIDDEN struct table_operations atomrt_table_routes[CLASS_COUNT];

/* These fill the routes in, and then make the call. */
HIDDEN load_function atomrt_first_load;
HIDDEN store_function atomrt_first_store;
HIDDEN exchange_function atomrt_first_exchange;
HIDDEN compare_exchange_function atomrt_first_compare_exchange;

/* atomrt_prepare, atomrt_table_name and atomrt_table_reason, answered by the leader. */
HIDDEN bool atomrt_prepare_table(void);
HIDDEN const char *atomrt_name_table(void);
HIDDEN const char *atomrt_explain_table(void);

/* Spelled out, because compilers shift down and up again where one mask will do. */
INLINE struct table_operations *small_route(size_t size)
{
    size_t steps = (size - 1) & (LARGEST_STEPPED - CLASS_STEP);
    return (void *)((char *)atomrt_table_routes +
                    steps / (CLASS_STEP / sizeof *atomrt_table_routes));
}

#define CALL_ALONG(route, name, ...) \
    ({ \
        name##_function *function_ = FOLLOW(route, name); \
        LIKELY(function_) ? function_(__VA_ARGS__) : atomrt_first_##name(__VA_ARGS__); \
    })

/* Separate calls, since choosing between addresses costs the small sizes more than a branch. */
#define TABLE_CALL(name, size, ...) \
    (CLASS_COUNT == 1 || (size) <= LARGEST_TINY \
         ? CALL_ALONG(&atomrt_table_routes[TINY_CLASS], name, size, __VA_ARGS__) \
     : LIKELY((size)-1 < LARGEST_STEPPED) \
         ? CALL_ALONG(small_route(size), name, size, __VA_ARGS__) \
         : CALL_ALONG(&atomrt_table_routes[LARGE_CLASS], name, size, __VA_ARGS__))

/*
 * Relaxed: every function that a route ever holds is right by itself. The builtin gives the
 * shortest code, but Clang for ARMv5 would make it a call to this library.
 */
#if __GCC_ATOMIC_POINTER_LOCK_FREE == 2
#define FOLLOW(route, name) __atomic_load_n(&(route)->name, __ATOMIC_RELAXED)
#else
#define FOLLOW(route, name) word_load(&(route)->name, ORDER_RELAXED)
#endif

INLINE void set_route(struct table_operations *route, struct table_operations chosen)
{
    word_announce(&route->load, chosen.load);
    word_announce(&route->store, chosen.store);
    word_announce(&route->exchange, chosen.exchange);
    word_announce(&route->compare_exchange, chosen.compare_exchange);
}

#endif
