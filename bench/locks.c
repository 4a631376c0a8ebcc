/* What a program gets by giving up the ABI and keeping its own lock beside the object. */
#include "library.h"

#ifdef ATOMRT_HAVE_CK
#include <ck_sequence.h>
#include <ck_spinlock.h>
#include <string.h>

struct guard {
    ck_spinlock_t lock;
    ck_sequence_t sequence;
};

_Static_assert(sizeof(struct guard) + 8 <= LOCK_ROOM, "the guard is aligned inside its room");

INLINE struct guard *guard_of(size_t size, void *object)
{
    return (struct guard *)(((uintptr_t)object + size + 7) / 8 * 8);
}

INLINE bool write_locked(bool sequenced, size_t size, void *object, void *expected, void *desired,
                         void *old)
{
    struct guard *guard = guard_of(size, object);
    ck_spinlock_lock(&guard->lock);
    bool matches = !expected || memcmp(object, expected, size) == 0;
    if (!matches || old)
        memcpy(old ? old : expected, object, size);
    if (matches && desired) {
        if (sequenced)
            ck_sequence_write_begin(&guard->sequence);
        memcpy(object, desired, size);
        if (sequenced)
            ck_sequence_write_end(&guard->sequence);
    }
    ck_spinlock_unlock(&guard->lock);
    return matches;
}

static void ck_spinlock_load(size_t size, void *object, void *result, int model)
{
    (void)model;
    write_locked(false, size, object, NULL, NULL, result);
}

static void ck_sequence_load(size_t size, void *object, void *result, int model)
{
    const ck_sequence_t *sequence = &guard_of(size, object)->sequence;
    unsigned version;
    (void)model;
    do {
        version = ck_sequence_read_begin(sequence);
        memcpy(result, object, size);
    } while (ck_sequence_read_retry(sequence, version));
}

#define DEFINE(name, sequenced) \
    static void name##_store(size_t size, void *object, void *desired, int model) \
    { \
        (void)model; \
        write_locked(sequenced, size, object, NULL, desired, NULL); \
    } \
\
    static void name##_exchange(size_t size, void *object, void *desired, void *old, int model) \
    { \
        (void)model; \
        write_locked(sequenced, size, object, NULL, desired, old); \
    } \
\
    static bool name##_cas(size_t size, void *object, void *expected, void *desired, int success, \
                           int failure) \
    { \
        (void)success, (void)failure; \
        return write_locked(sequenced, size, object, expected, desired, NULL); \
    } \
\
    static bool name##_find(const struct library *self, size_t width, enum strength strength, \
                            struct calls *calls) \
    { \
        (void)self, (void)strength; \
        *calls = (struct calls){{(function)name##_load, (function)name##_store, \
                                 (function)name##_exchange, (function)name##_cas}}; \
        return width == 0; \
    }
DEFINE(ck_sequence, true)
DEFINE(ck_spinlock, false)

static bool never(size_t size, void *object)
{
    (void)size, (void)object;
    return false;
}

#define REFERENCE(lock) \
    { \
        .name = #lock, .lock_room = LOCK_ROOM, .find = lock##_find, .is_lock_free = never \
    }

size_t lock_references(const struct library **first)
{
    static const struct library references[] = {REFERENCE(ck_sequence), REFERENCE(ck_spinlock)};
    *first = references;
    return COUNT_OF(references);
}
#else
size_t lock_references(const struct library **first)
{
    *first = NULL;
    return 0;
}
#endif
