/*
 * Races that the header and the library must both survive. The includer defines `ref<T>`, with
 * atomic_ref's constructor, load, store and compare_exchange_weak.
 */
#ifndef TESTS_CUDA_RACES_CUH
#define TESTS_CUDA_RACES_CUH

#include "harness.cuh"

#include <algorithm>

extern "C" {
#include "../interpreter/runtime.h"
}

using atomrt::lock_table;
using triple = array<long, 3>;

enum { BLOCKS = 4, THREADS = 3, BUMPS = 2, ROUNDS = 20 };

/* Every unit of a value is the same, so that a mixture of two shows. */
template <class T> __host__ __device__ bool is_all(const T &value, unsigned count)
{
    for (auto unit : value.at)
        if (unit != static_cast<long>(count))
            return false;
    return true;
}

template <class T> __device__ T bumped(T value)
{
    for (auto &unit : value.at)
        unit++;
    return value;
}

template <class T> __device__ void bump(T &object, lock_table locks, int *failure)
{
    ref<T> shared(object, locks);
    ROLLED
    for (int i = 0; i < BUMPS; i++) {
        T seen = shared.load();
        do
            EXPECT(is_all(seen, seen.at[0]));
        while (!shared.compare_exchange_weak(seen, bumped(seen)));
    }
}

/* Neighbours share a word, if they are small. */
template <class T> __global__ void bump_pair(T *pair, lock_table locks, int *failure)
{
    bump(pair[blockIdx.x % 2], locks, failure);
}

template <class T> void race_in_global_memory(size_t offset)
{
    int *failure = managed<int>();
    for (int round = 0; round < ROUNDS; round++) {
        auto *pair = reinterpret_cast<T *>(managed<char>(2 * sizeof(T) + offset) + offset);
        bump_pair<<<BLOCKS, THREADS>>>(pair, table(round % 2 ? 1 : 64), failure);
        FINISH(failure);
        REQUIRE(is_all(pair[0], BLOCKS / 2 * THREADS * BUMPS) && is_all(pair[1], pair[0].at[0]));
    }
}

inline void no_update_is_lost_in_global_memory()
{
    race_in_global_memory<triple>(0);
    race_in_global_memory<array<char, 1>>(1);
    race_in_global_memory<array<short, 1>>(0);
    race_in_global_memory<array<char, 3>>(0);
    race_in_global_memory<array<int, 2>>(0);
    race_in_global_memory<array<int, 2>>(4);
    race_in_global_memory<array<long, 2>>(0);
}

__global__ void bump_shared(lock_table locks, int *failure)
{
    __shared__ triple object;
    if (threadIdx.x == 0)
        object = {};
    __syncthreads();
    bump(object, locks, failure);
    __syncthreads();
    EXPECT(is_all(object, blockDim.x * BUMPS));
}

inline void no_update_is_lost_in_shared_memory()
{
    int *failure = managed<int>();
    for (int round = 0; round < ROUNDS; round++)
        bump_shared<<<BLOCKS, THREADS>>>(table(), failure);
    FINISH(failure);
}

inline void each_block_has_its_own_lock()
{
    int *failure = managed<int>();
    if (!count_locks_taken)
        skip("a GPU does not say");
    for (dim3 grid : {dim3(256), dim3(1, 256), dim3(1, 1, 256), dim3(8, 8, 4)}) {
        bump_shared<<<grid, 1>>>(table(16384), failure);
        FINISH(failure);
        REQUIRE(count_locks_taken() > 230);
    }
}

/* Each block updates its own object by its own address, and its neighbour's through the cluster. */
__global__ void bump_in_cluster(lock_table locks, int *failure)
{
#if __CUDA_ARCH__ >= 900
    __shared__ triple object;
    if (threadIdx.x == 0)
        object = {};
    triple *other;
    MAP_TO_BLOCK(other, &object, ~blockIdx.x % 2);
    MEET_CLUSTER();
    bump(threadIdx.x % 2 ? *other : object, locks, failure);
    MEET_CLUSTER();
    EXPECT(is_all(object, blockDim.x * BUMPS));
#else
    (void)locks;
    *failure = UNSUPPORTED;
#endif
}

inline void a_cluster_shares_each_of_its_blocks_locks()
{
    int *failure = managed<int>();
    size_t most_locks = 0;
    for (int round = 0; round < ROUNDS; round++) {
        launch_in_pairs(bump_in_cluster, BLOCKS, 4, table(16384), failure);
        FINISH(failure);
        most_locks = std::max(most_locks, count_locks_taken ? count_locks_taken() : size_t{BLOCKS});
    }
    REQUIRE(most_locks == BLOCKS);
}

__global__ void bump_on_stack(lock_table locks, int *failure)
{
    triple object = {};
    bump(object, locks, failure);
    EXPECT(is_all(object, BUMPS));
}

inline void the_stack_takes_no_lock()
{
    int *failure = managed<int>();
    bump_on_stack<<<BLOCKS, THREADS>>>(table(), failure);
    FINISH(failure);
    REQUIRE(!count_locks_taken || count_locks_taken() == 0);
}

enum { WARP = 32 };

/* The lanes that are left out keep theirs on the stack. */
__global__ void bump_by_lane(triple *objects, unsigned count, unsigned chosen, lock_table locks,
                             int *failure)
{
    triple own = {};
    if (chosen >> threadIdx.x % WARP & 1)
        bump(objects[threadIdx.x % count], locks, failure);
    else if (threadIdx.x % 3 == 0)
        bump(own, locks, failure);
    __syncthreads();
}

/* With two or three locks, each warp holds some while it waits for those that the other holds. */
inline void any_lanes_may_want_any_locks()
{
    enum { LANES = WARP + 9 };
    int *failure = managed<int>();
    unsigned round = 0;
    for (unsigned chosen : {~0U, 0x80000001, 0xaaaaaaaa, 0x9c41e807})
        for (unsigned count : {1, 2, 5, 32})
            for (unsigned locks : {1, 3, 1021}) {
                triple *objects = managed<triple>(count);
                if (keep_lanes_together)
                    keep_lanes_together(round++ % 2);
                bump_by_lane<<<1, LANES>>>(objects, count, chosen, table(locks), failure);
                FINISH(failure);
                for (unsigned i = 0; i < count; i++) {
                    unsigned bumps = 0;
                    for (unsigned thread = i; thread < LANES; thread += count)
                        bumps += (chosen >> thread % WARP & 1) * BUMPS;
                    REQUIRE(is_all(objects[i], bumps));
                }
            }
}

__global__ void store_lane(triple *object, lock_table locks)
{
    ref<triple>(*object, locks).store({{threadIdx.x, threadIdx.x, threadIdx.x}});
}

/* A plain lock is taken and given back by each lane, even if none has to wait. */
inline void a_warp_makes_a_sixteenth_of_the_lock_operations()
{
    triple *object = managed<triple>();
    if (!keep_lanes_together)
        skip("a GPU does not say");
    keep_lanes_together(true);
    store_lane<<<1, WARP>>>(object, table());
    printf("# note: %zu lock operations\n", count_atomic_accesses());
    REQUIRE(is_all(*object, object->at[0]) && count_locks_taken() == 1);
    REQUIRE(16 * count_atomic_accesses() <= size_t{2} * WARP);
}

enum { REUSED = 7 };

/* With __restrict__, a compiler that can see the reader's accesses may move them out of its loop.
 */
__global__ void write_or_reuse(triple *__restrict__ object, lock_table locks)
{
    ref<triple> shared(*object, locks);
    if (blockIdx.x == 0) {
        shared.store({{1, 1, 1}});
    } else {
        while (shared.load().at[0] == 0) {
        }
        *object = {{REUSED, REUSED, REUSED}};
    }
}

inline void nothing_touches_an_object_once_its_value_shows()
{
    for (int round = 0; round < 5 * ROUNDS; round++) {
        triple *object = managed<triple>();
        write_or_reuse<<<2, 1>>>(object, table());
        REQUIRE(cudaDeviceSynchronize() == cudaSuccess && is_all(*object, REUSED));
    }
}

#define RACES \
    TEST(no_update_is_lost_in_global_memory), TEST(no_update_is_lost_in_shared_memory), \
        TEST(each_block_has_its_own_lock), TEST(a_cluster_shares_each_of_its_blocks_locks), \
        TEST(the_stack_takes_no_lock), TEST(any_lanes_may_want_any_locks), \
        TEST(a_warp_makes_a_sixteenth_of_the_lock_operations), \
        TEST(nothing_touches_an_object_once_its_value_shows)

#endif
