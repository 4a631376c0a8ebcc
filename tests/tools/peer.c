/* The generic functions under one mutex, with faults that the benchmark must notice. */
#include "support/abi.h"

#include <pthread.h>
#include <string.h>

static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;

static void lock(void)
{
#ifdef SPINS
    while (pthread_mutex_trylock(&mutex) != 0) {
    }
#else
    pthread_mutex_lock(&mutex);
#endif
#ifdef DAWDLES
    for (volatile int i = 0; i < 2000; i++) {
    }
#endif
}

int lib_cas(size_t size, volatile void *object, void *expected, const void *desired, int success,
            int failure)
{
    (void)success, (void)failure;
    lock();
    bool matches = memcmp((void *)object, expected, size) == 0;
    memcpy(expected, (void *)object, size);
#ifdef FORGETS
    static unsigned calls;
    if (++calls % 16 == 0)
        size = 0;
#endif
    if (matches)
        memcpy((void *)object, desired, size);
#ifndef HANGS
    pthread_mutex_unlock(&mutex);
#endif
    return matches;
}

void lib_exchange(size_t size, volatile void *object, const void *desired, void *old, int model)
{
    (void)model;
#ifdef OFFSET
    if ((uintptr_t)object % 128 != OFFSET)
        __builtin_trap();
#endif
#ifdef SHORTENS
    /* A lone object starts a page, so this is an array's. */
    if (desired && (uintptr_t)object % 4096 != 0)
        size = SHORTENS;
#endif
    lock();
    if (old)
        memcpy(old, (void *)object, size);
    if (desired)
        memcpy((void *)object, desired, size);
    pthread_mutex_unlock(&mutex);
}

void lib_load(size_t size, const volatile void *object, void *result, int model)
{
    lib_exchange(size, (void *)object, NULL, result, model);
#ifdef CRASHES
    __builtin_trap();
#endif
#ifdef TEARS
    ((unsigned char *)result)[size - 1]++;
#endif
}

void lib_store(size_t size, volatile void *object, const void *desired, int model)
{
    lib_exchange(size, object, desired, NULL, model);
}

int lib_is_lock_free(size_t size, const volatile void *object)
{
    (void)size, (void)object;
    return 0;
}
