/* The device library with many threads, alone and against the two atomic_refs. */
#include "library_calls.h"

#include <atomrt/lock_table.cuh>
#include <cuda/atomic>

template <class T> struct ref {
    T *object;

    __device__ ref(T &object, atomrt::lock_table) : object(&object)
    {
    }

    __device__ T load() const
    {
        T seen;
        library_load(sizeof(T), object, &seen);
        return seen;
    }

    __device__ void store(T value) const
    {
        library_store(sizeof(T), object, &value);
    }

    __device__ bool compare_exchange_weak(T &expected, T desired) const
    {
        return library_cas(sizeof(T), object, &expected, &desired);
    }
};

#include "races.cuh"

enum route { HEADER, LIBRARY, NVIDIA, ROUTES };

/* NVIDIA's has no working 16 bytes, and takes the others as integers. */
template <class T, class Integer> __global__ void bump_by_each_route(T *object, int *failure)
{
    atomrt::atomic_ref<T> header(*object, {});
    if (!header.is_lock_free()) {
        *failure = UNSUPPORTED;
    } else if (threadIdx.x == HEADER) {
        for (int i = 0; i < BUMPS; i++)
            header.fetch_update([](T old) { return bumped(old); });
    } else if constexpr (sizeof(T) <= 8) {
        if (threadIdx.x == LIBRARY)
            bump(*object, {}, failure);
        for (int i = 0; i < BUMPS && threadIdx.x == NVIDIA; i++)
            cuda::atomic_ref<Integer>(*reinterpret_cast<Integer *>(object)) +=
                __builtin_bit_cast(Integer, bumped(T{}));
    } else {
        bump(*object, {}, failure);
    }
}

template <class T, class Integer> static void routes_agree()
{
    int *failure = managed<int>();
    for (int round = 0; round < ROUNDS; round++) {
        T *object = managed<T>(4);
        bump_by_each_route<T, Integer><<<BLOCKS, ROUTES>>>(object, failure);
        REQUIRE(cudaDeviceSynchronize() == cudaSuccess &&
                (*failure != UNSUPPORTED || sizeof(T) == 16));
        FINISH(failure);
        REQUIRE(is_all(*object, BLOCKS * ROUTES * BUMPS));
    }
}

static void the_header_the_library_and_nvidia_agree_up_to_8_bytes()
{
    routes_agree<array<char, 1>, unsigned char>();
    routes_agree<array<char, 2>, unsigned short>();
    routes_agree<array<short, 2>, unsigned>();
    routes_agree<array<int, 2>, unsigned long>();
}

static void the_header_and_the_library_agree_on_16_bytes()
{
    routes_agree<array<long, 2>, void>();
}

RUN_CASES(RACES, TEST(the_header_the_library_and_nvidia_agree_up_to_8_bytes),
          TEST(the_header_and_the_library_agree_on_16_bytes))
