/*
 * A device and the host count on the same memory. The device's threads write ordinary C11 atomics,
 * which travel as PCIe AtomicOps to a model of the root complex. The host's threads use the CPU's.
 *
 * Compile with GCC's -fno-inline-atomics, and link the bus build and libatomrt-models.a.
 */
#include <atomrt/bus_print.h>
#include <atomrt/models.h>

#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>

enum { THREADS = 4, RINGS = 50000, BUS_ADDRESS = 0x40000000 };

struct doorbell {
    _Alignas(16) atomic_uint rings;
    atomic_ushort narrow_rings; /* PCIe has no 16-bit operations, so these become CAS loops */
};

static struct doorbell host_memory;

static void *ring(void *memory)
{
    struct doorbell *doorbell = memory;
    for (int i = 0; i < RINGS; i++) {
        doorbell->rings++;
        doorbell->narrow_rings++;
    }
    return NULL;
}

int main(void)
{
    static struct atomrt_pcie pcie;
    static struct atomrt_pcie_model root_complex = {
        .memory = {.bytes = &host_memory, .size = sizeof host_memory, .address = BUS_ADDRESS},
        .completer_bits = ATOMRT_PCIE_32 | ATOMRT_PCIE_64};
    struct atomrt_pcie_config config = atomrt_pcie_model_config(&root_complex);
    atomrt_bus_set_handler(atomrt_bus_print_and_abort);

    /* Inaccessible, so that an access which bypasses the bus faults instead of going unnoticed. */
    void *window = mmap(NULL, sizeof host_memory, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (window == MAP_FAILED || atomrt_pcie_init(&pcie, &config) != ATOMRT_BUS_OK ||
        atomrt_bus_map(&pcie.bus, window, sizeof host_memory, BUS_ADDRESS) != ATOMRT_BUS_OK)
        return EXIT_FAILURE;

    pthread_t threads[THREADS];
    for (int i = 0; i < THREADS; i++)
        if (pthread_create(&threads[i], NULL, ring, i % 2 ? window : &host_memory) != 0)
            return EXIT_FAILURE;
    for (int i = 0; i < THREADS; i++)
        pthread_join(threads[i], NULL);

    unsigned rings = host_memory.rings;
    printf("%u of %d rings arrived, half of them over PCIe\n", rings, THREADS * RINGS);
    return rings == THREADS * RINGS && host_memory.narrow_rings == (unsigned short)rings
               ? EXIT_SUCCESS
               : EXIT_FAILURE;
}
