/* What users do with atomic_ref: insert into hash maps, and sum complex numbers and halves. */
#include "harness.cuh"
#include "uses_kernels.cuh"

enum { THREADS = 40 };

static void one_try_claims_an_empty_slot()
{
    enum { KEYS = THREADS / 2, SLOT = 16 };
    int *failure = managed<int>();
    for (auto *kernel : {insert_pairs, insert_tuples, insert_entries})
        for (int misalignment : {0, 8}) {
            char *slots = managed<char>(SLOT * (KEYS + size_t{1})) + misalignment;
            unsigned *winners = managed<unsigned>(KEYS);
            kernel<<<1, THREADS>>>(memset(slots, 0xff, size_t{SLOT} * KEYS), winners, table(),
                                   failure);
            FINISH(failure);
            for (int key = 0; key < KEYS; key++)
                REQUIRE(winners[key] == 1);
        }
}

static void no_term_of_a_sum_is_lost()
{
    sums *all = managed<sums>();
    add_up<<<2, THREADS / 2>>>(all, table());
    REQUIRE(cudaDeviceSynchronize() == cudaSuccess);
    REQUIRE(all->wide.real() == THREADS && all->wide.imag() == 2 * THREADS);
    REQUIRE(all->narrow.real() == -3 * THREADS && all->narrow.imag() == -4 * THREADS);
    REQUIRE(float{all->half} == 0.5F * THREADS && float{all->brain} == -2 * THREADS);
    REQUIRE(all->byte == THREADS && all->turn.z == THREADS);
}

template <class T> static unsigned short bits_of(T value)
{
    return __hisnan(value) ? 0xffff : __builtin_bit_cast(unsigned short, value);
}

/* NVIDIA's arithmetic on the host says what is right. Every other pair is close, and so may tie. */
template <class T> static void round_as_on_the_host(void (*kernel)(T *, T *))
{
    enum { COUNT = 256 };
    T *objects = managed<T>(COUNT);
    T *operands = managed<T>(COUNT);
    for (uint32_t round = 0, seed = 0; round < 20; round++) {
        T before[COUNT];
        T after[COUNT];
        for (int i = 0; i < COUNT; i++) {
            uint32_t random = next_random(&seed);
            before[i] = objects[i] = __builtin_bit_cast(T, static_cast<unsigned short>(random));
            random ^= random >> (i % 4 < 2 ? 16 : 22);
            operands[i] = __builtin_bit_cast(T, static_cast<unsigned short>(random));
            after[i] = i % 2 ? objects[i] - operands[i] : objects[i] + operands[i];
        }
        kernel<<<1, COUNT>>>(objects, operands);
        REQUIRE(cudaDeviceSynchronize() == cudaSuccess);
        for (int i = 0; i < COUNT; i++)
            REQUIRE(bits_of(objects[i]) == bits_of(after[i]) &&
                    bits_of(operands[i]) == bits_of(before[i]));
    }
}

static void halves_round_as_on_the_host()
{
    round_as_on_the_host(add_halves);
    round_as_on_the_host(add_brains);
}

RUN_CASES(TEST(one_try_claims_an_empty_slot), TEST(no_term_of_a_sum_is_lost),
          TEST(halves_round_as_on_the_host))
