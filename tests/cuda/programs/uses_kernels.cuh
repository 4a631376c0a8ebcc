/* atomic_ref on the toolkit's own types, in a file that NVRTC can read too. */
#ifndef TESTS_CUDA_USES_KERNELS_CUH
#define TESTS_CUDA_USES_KERNELS_CUH

#include "kernels.h"

#include <atomrt/atomic_ref.cuh>
#include <cuda/std/complex>
#include <cuda/std/tuple>
#include <cuda_bf16.h>
#include <cuda_fp16.h>

using atomrt::atomic_ref;
using atomrt::lock_table;

/* Two threads come with each key. A slot is empty if all its bytes are 0xff, padding too. */
template <class Slot>
__device__ void insert(Slot *slots, unsigned *winners, lock_table locks, int *failure)
{
    int key = static_cast<int>(threadIdx.x / 2);
    atomic_ref<Slot> slot(slots[key], locks);
    Slot seen(-1, -1);
    if (slot.compare_exchange_strong(seen, Slot(key, 7), atomrt::memory_order_relaxed))
        atomic_ref<unsigned>(winners[key])++;
    else
        EXPECT(seen == Slot(key, 7));
}

/* A class of the user's, whose tail alone is padding. */
class entry
{
    long long key_;
    int value_;

public:
    __device__ entry(long long key, int value) : key_(key), value_(value)
    {
    }

    __device__ bool operator==(entry other) const
    {
        return key_ == other.key_ && value_ == other.value_;
    }
};

#define INSERTS(name, ...) \
    KERNEL name(void *slots, unsigned *winners, lock_table locks, int *failure) \
    { \
        insert(static_cast<__VA_ARGS__ *>(slots), winners, locks, failure); \
    }
INSERTS(insert_pairs, cuda::std::pair<long long, int>)
INSERTS(insert_tuples, cuda::std::tuple<short, long long>)
INSERTS(insert_entries, entry)

struct moment {
    double x, y, z;
};

struct sums {
    cuda::std::complex<double> wide;
    cuda::std::complex<float> narrow;
    __half half;
    __nv_bfloat16 brain;
    unsigned char byte;
    moment turn;
};

KERNEL add_up(sums *all, lock_table locks)
{
    atomic_ref(all->wide, locks) += {1, 2};
    atomic_ref(all->narrow, locks) -= {3, 4};
    atomic_ref(all->half).fetch_add(__half(0.5F), atomrt::memory_order_relaxed);
    atomic_ref(all->brain).fetch_sub(__nv_bfloat16(2.F));
    atomic_ref(all->byte)++;
    atomic_ref(all->turn, locks).fetch_update([](moment old) {
        old.z += 1;
        return old;
    });
}

/* Each thread has an object and an operand of its own, and leaves the old value in the operand. */
template <class T> __device__ void add_or_subtract(T *objects, T *operands)
{
    atomic_ref<T> ref(objects[threadIdx.x]);
    T &operand = operands[threadIdx.x];
    operand = threadIdx.x % 2 ? ref.fetch_sub(operand) : ref.fetch_add(operand);
}

KERNEL add_halves(__half *objects, __half *operands)
{
    add_or_subtract(objects, operands);
}

KERNEL add_brains(__nv_bfloat16 *objects, __nv_bfloat16 *operands)
{
    add_or_subtract(objects, operands);
}

#endif
