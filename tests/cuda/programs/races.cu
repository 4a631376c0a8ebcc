/* atomic_ref with many threads. */
#include <atomrt/atomic_ref.cuh>
#include <atomrt/ptx.h>

template <class T> using ref = atomrt::atomic_ref<T>;

#include "races.cuh"

struct counters {
    triple locked;
    array<int, 2> native;
    int calls;
    unsigned char narrow[2];
    float real;
};

__global__ void update_counters(counters *all, lock_table locks)
{
    ref<triple>(all->locked, locks).fetch_update([=](triple old) {
        /* Plain, since the lock is held. */
        all->calls++;
        return bumped(old);
    });
    ref<array<int, 2>>(all->native).fetch_update([](auto old) { return bumped(old); });
    ref<unsigned char>(all->narrow[threadIdx.x % 2])++;
    ref<float>(all->real).fetch_max(static_cast<float>(blockIdx.x * blockDim.x + threadIdx.x));
}

static void fetch_update_calls_once_under_a_lock()
{
    for (int round = 0; round < ROUNDS; round++) {
        counters *all = managed<counters>();
        update_counters<<<BLOCKS, 4>>>(all, table());
        REQUIRE(cudaDeviceSynchronize() == cudaSuccess);
        REQUIRE(is_all(all->locked, BLOCKS * 4) && all->calls == BLOCKS * 4);
        REQUIRE(is_all(all->native, BLOCKS * 4) && all->real == BLOCKS * 4 - 1);
        REQUIRE(all->narrow[0] == BLOCKS * 2 && all->narrow[1] == BLOCKS * 2);
    }
}

/* Each lane goes its own way in the function, and some take a lock of another table there. */
__global__ void diverge_under_lock(triple *objects, lock_table locks, lock_table inner_locks)
{
    ref<triple>(objects[threadIdx.x % 3], locks).fetch_update([=](triple old) {
        ROLLED
        for (unsigned i = 0; i < threadIdx.x % 4; i++) {
            ref<triple>(objects[3], inner_locks).fetch_update([](triple sum) {
                return bumped(sum);
            });
            __syncwarp(__activemask());
        }
        return bumped(old);
    });
    __syncthreads();
}

static void the_function_may_diverge()
{
    enum { LANES = 48 };
    for (int round = 0; round < ROUNDS; round++) {
        triple *objects = managed<triple>(4);
        if (keep_lanes_together)
            keep_lanes_together(round % 2);
        diverge_under_lock<<<2, LANES>>>(objects, table(), table());
        REQUIRE(cudaDeviceSynchronize() == cudaSuccess && is_all(objects[3], 2 * LANES / 4 * 6));
        for (int i = 0; i < 3; i++)
            REQUIRE(is_all(objects[i], 2 * LANES / 3));
    }
}

/* The odd lanes lock as code does that was built with the plain lock, or with an older release. */
__global__ void bump_by_both_locks(triple *object, lock_table one_lock)
{
    if (threadIdx.x % 2) {
        while (ATOMRT_PTX_ATOM(exch, b32, acquire, sys, one_lock.data(), 1)) {
        }
        *object = bumped(*object);
        ATOMRT_PTX_STORE(b32, release, sys, one_lock.data(), 0);
    } else {
        ref<triple>(*object, one_lock).fetch_update([](triple old) { return bumped(old); });
    }
}

static void a_plain_lock_excludes_a_warp()
{
    triple *object = managed<triple>();
    bump_by_both_locks<<<BLOCKS, WARP>>>(object, table(1));
    REQUIRE(cudaDeviceSynchronize() == cudaSuccess && is_all(*object, BLOCKS * WARP));
}

__global__ void wait_for_turn(triple *turn, lock_table locks, int *failure)
{
    ref<triple> shared(*turn, locks);
    for (triple seen; (seen = shared.load()).at[0] != threadIdx.x;) {
        shared.wait(seen);
        EXPECT(shared.load().at[0] != seen.at[0]);
    }
    EXPECT(is_all(shared.exchange(bumped(shared.load())), threadIdx.x));
    shared.notify_all();
}

static void wait_returns_once_the_value_changes()
{
    int *failure = managed<int>();
    wait_for_turn<<<1, 8>>>(managed<triple>(), table(), failure);
    FINISH(failure);
}

/* Its only use of the object is to read it, which invites the read-only cache. */
__global__ void read_until_set(const triple *__restrict__ flag, triple *alias, lock_table locks)
{
    if (blockIdx.x == 0)
        ref<const triple>(*flag, locks).wait({});
    else
        ref<triple>(*alias, locks) = {{1, 1, 1}};
}

static void a_const_object_is_read_afresh()
{
    for (int round = 0; round < ROUNDS; round++) {
        triple *flag = managed<triple>();
        read_until_set<<<2, 1>>>(flag, flag, table());
        REQUIRE(cudaDeviceSynchronize() == cudaSuccess && is_all(*flag, 1));
    }
}

RUN_CASES(RACES, TEST(fetch_update_calls_once_under_a_lock), TEST(the_function_may_diverge),
          TEST(a_plain_lock_excludes_a_warp), TEST(wait_returns_once_the_value_changes),
          TEST(a_const_object_is_read_afresh))
