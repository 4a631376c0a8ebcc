/*
 * Two threads count with ordinary C11 atomics, in memory behind the RTL, while another manager
 * counts on the same words. The Makefile says how to build it.
 */
#include "rival.h"
#include "system.h"

#include <atomrt/bus_print.h>

#include <pthread.h>
#include <stdatomic.h>
#include <sys/mman.h>

enum { THREADS = 2, ROUNDS = 2000 };

struct counters {
    _Alignas(16) atomic_ullong added;
    atomic_uint swapped;
};

static void *count(void *window)
{
    struct counters *counters = window;
    for (int round = 0; round < ROUNDS; round++) {
        counters->added++;                 /* an AtomicLoad */
        unsigned seen = counters->swapped; /* a plain read */
        while (!atomic_compare_exchange_weak(&counters->swapped, &seen, seen + 1)) /* exclusives */
            continue;
    }
    return NULL;
}

static unsigned long long rival_additions;

static struct addition add_to_either_counter(void)
{
    rival_additions++;
    if (system_chance(2))
        return (struct addition){MEMORY_ADDRESS + offsetof(struct counters, added), 8, 1,
                                 system_chance(2)};
    return (struct addition){MEMORY_ADDRESS + offsetof(struct counters, swapped), 4, 1,
                             system_chance(2)};
}

int main(void)
{
    static struct atomrt_axi axi;
    atomrt_bus_set_handler(atomrt_bus_print_and_abort);

    /* Inaccessible, so that an access which bypasses the bus faults instead of going unnoticed. */
    struct counters *window =
        mmap(NULL, sizeof *window, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (window == MAP_FAILED || system_connect(&axi, &system_features) != ATOMRT_BUS_OK ||
        atomrt_bus_map(&axi.bus, window, sizeof *window, MEMORY_ADDRESS) != ATOMRT_BUS_OK)
        return EXIT_FAILURE;

    pthread_t threads[THREADS];
    rival_start(add_to_either_counter);
    for (int i = 0; i < THREADS; i++)
        if (pthread_create(&threads[i], NULL, count, window) != 0)
            return EXIT_FAILURE;
    for (int i = 0; i < THREADS; i++)
        pthread_join(threads[i], NULL);
    rival_stop();

    unsigned long long counted = window->added + window->swapped;
    unsigned long long made = 2ULL * THREADS * ROUNDS + rival_additions;
    printf("%llu of %llu additions arrived, %llu of them the other manager's\n", counted, made,
           rival_additions);
    printf("%lu exclusive writes lost a race, in %lu cycles\n", simulation.lost_exclusives,
           simulation.cycles);
    return counted == made ? EXIT_SUCCESS : EXIT_FAILURE;
}
