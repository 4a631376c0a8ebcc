/* Hands plain data to another thread through an atomic. With an argument, also races beside it. */
#include "support/abi.h"

#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { LARGEST = 400 };

static struct {
    _Alignas(64) unsigned char message[LARGEST];
    int unguarded;
} shared;
static int payload;
static size_t size;
static bool races;
static int round_number;

static void *produce(void *unused)
{
    unsigned char ready[LARGEST];
    unsigned char old[LARGEST] = {0};
    memset(ready, 1, size);
    usleep(2000);
    payload++;
    if (round_number % 3 == 0)
        lib_store(size, shared.message, ready, RELEASE);
    else if (round_number % 3 == 1)
        lib_exchange(size, shared.message, ready, old, RELEASE);
    else
        lib_cas(size, shared.message, old, ready, RELEASE, RELAXED);
    if (races)
        shared.unguarded++;
    return unused;
}

int main(int argc, char **argv)
{
    static const size_t sizes[] = {96, 24, LARGEST, 12, 16, 8};
    (void)argv;
    races = argc > 1;
    for (round_number = 0; round_number < 3 * (int)COUNT(sizes); round_number++) {
        unsigned char seen[LARGEST] = {0};
        pthread_t producer;
        size = sizes[round_number / 3];
        memset(shared.message, 0, sizeof shared.message);
        pthread_create(&producer, NULL, produce, NULL);
        while (!seen[size - 1]) {
            usleep(200);
            lib_load(size, shared.message, seen, ACQUIRE);
        }
        if (payload != round_number + 1)
            abort();
        if (races)
            shared.unguarded++;
        pthread_join(producer, NULL);
    }
    return 0;
}
