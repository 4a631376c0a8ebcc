/*
 * The way into the process's table. A route is the four functions that serve one class of sizes:
 * this instance's own if it leads, and otherwise the leader's.
 */
#ifndef ATOMRT_TABLE_ROUTES_H
#define ATOMRT_TABLE_ROUTES_H

#include "arch/word.h"
#include "base/calls.h"
#include "table/slots/size_class.h"

extern HIDDEN struct table_operations atomrt_table_routes[CLASS_COUNT];

/* atomrt_prepare, the three atomrt_table_ functions and atomrt_share, by the leader. */
HIDDEN bool atomrt_prepare_table(void);
HIDDEN const char *atomrt_name_table(void);
HIDDEN const char *atomrt_explain_table(void);
HIDDEN const char *atomrt_name_build(void);
HIDDEN const char *atomrt_share_table(const char *name);

/* What is_lock_free answers of the table: true under ATOMRT_SAY_LOCK_FREE, once it is shared. */
extern HIDDEN bool atomrt_says_lock_free;
#define says_lock_free() (SYSTEM_SHARES_TABLES ? port_read_flag(atomrt_says_lock_free) : 0)

/* &atomrt_table_routes[(size - 1) / CLASS_STEP], with one mask where compilers use two shifts. */
INLINE struct table_operations *stepped_route(size_t size)
{
    size_t steps = (size - 1) & (LARGEST_STEPPED - CLASS_STEP);
    return (void *)((char *)atomrt_table_routes +
                    steps / (CLASS_STEP / sizeof *atomrt_table_routes));
}

/* Separate calls, since choosing between addresses costs the small sizes more than a branch. */
#define TABLE_CALL(name, size, ...) \
    (CLASS_COUNT == 1 || (size) <= LARGEST_TINY \
         ? FOLLOW(&atomrt_table_routes[TINY_CLASS], name)(size, __VA_ARGS__) \
     : LIKELY((size)-1 < LARGEST_STEPPED) \
         ? FOLLOW(stepped_route(size), name)(size, __VA_ARGS__) \
         : FOLLOW(&atomrt_table_routes[LARGE_CLASS], name)(size, __VA_ARGS__))

/*
 * Relaxed: a route's old function works as well as its new one. The builtin gives the shortest
 * code, but Clang for ARMv5 would make it a call to this library.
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

/* Defines four functions that each pass their call on along route_for(size). */
#define DEFINE_FORWARDERS(name, route_for) \
    static void name##_load(size_t size, void *object, void *result, int model) \
    { \
        FOLLOW(route_for(size), load)(size, object, result, model); \
    } \
\
    static void name##_store(size_t size, void *object, const void *desired, int model) \
    { \
        FOLLOW(route_for(size), store)(size, object, desired, model); \
    } \
\
    static void name##_exchange(size_t size, void *object, const void *desired, void *old, \
                                int model) \
    { \
        FOLLOW(route_for(size), exchange)(size, object, desired, old, model); \
    } \
\
    static int name##_compare_exchange(size_t size, void *object, void *expected, \
                                       const void *desired, int success_model, int failure_model) \
    { \
        return FOLLOW(route_for(size), compare_exchange)(size, object, expected, desired, \
                                                         success_model, failure_model); \
    }

#define FORWARDERS(name) \
    { \
        name##_load, name##_store, name##_exchange, name##_compare_exchange \
    }

#endif
