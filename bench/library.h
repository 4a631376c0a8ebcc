/* What is measured: a libatomic loaded by path, or a reference with the same signatures. */
#ifndef ATOMRT_BENCH_LIBRARY_H
#define ATOMRT_BENCH_LIBRARY_H

#include "base/base.h"

enum call { CALL_LOAD, CALL_STORE, CALL_EXCHANGE, CALL_CAS, CALL_ADD, CALL_COUNT };
enum strength { STRENGTH_RELAXED, STRENGTH_ACQ_REL, STRENGTH_SEQ_CST, STRENGTH_COUNT };

extern const char *const call_names[CALL_COUNT];
extern const char *const strength_names[STRENGTH_COUNT];

typedef void (*function)(void);

/* The functions that serve one width. The generic ones have no CALL_ADD. */
struct calls {
    function of[CALL_COUNT];
};

typedef void generic_move(size_t size, void *object, void *buffer, int model);
typedef void generic_exchange(size_t size, void *object, void *desired, void *old, int model);
typedef bool generic_cas(size_t size, void *object, void *expected, void *desired, int success,
                         int failure);

#define DECLARE(N) \
    typedef uint##N sized_load_##N(void *object, int model); \
    typedef void sized_store_##N(void *object, uint##N desired, int model); \
    typedef uint##N sized_update_##N(void *object, uint##N operand, int model); \
    typedef bool sized_cas_##N(void *object, void *expected, uint##N desired, int success, \
                               int failure);
EACH_WIDTH(DECLARE)
#undef DECLARE

/* An object's size, and how far it is from the start of its room, which is well aligned. */
struct extent {
    size_t size;
    size_t offset;
};

/* The N of the __atomic_*_N functions that serve the object, or 0 for the generic ones. */
INLINE size_t width_of(struct extent object)
{
    size_t size = object.size;
    bool is_integer = size <= sizeof(wide_int) && (size & (size - 1)) == 0;
    return is_integer && (object.offset & (size - 1)) == 0 ? size : 0;
}

struct library {
    const char *name;
    const char *path;  /* null for a reference */
    const char *table; /* the one to ask for, or null */
    void *handle;
    size_t lock_room; /* LOCK_ROOM if it keeps its lock beside the object */

    /* Returns false if a reference has nothing to say about this width, as width_of gives it. */
    bool (*find)(const struct library *self, size_t width, enum strength strength,
                 struct calls *calls);
    bool (*is_lock_free)(size_t size, void *object);
    int (*prepare)(void); /* atomrt_prepare, or null */
};

/* What a library says of itself. */
struct identity {
    bool is_atomrt;
    char table[16];
    char table_reason[128];
    char build[16];
};

/* Loads `path` into this process. Dies with the reason if it is no libatomic. */
struct identity load_library(struct library *library);

extern const struct library limit_reference;

/* These keep their lock in the LOCK_ROOM bytes after the object. Returns how many there are. */
enum { LOCK_ROOM = 16 };
size_t lock_references(const struct library **first);

#endif
