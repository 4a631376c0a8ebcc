/* What each thread of the CUDA benchmark does. Every contender compiles it for itself. */
#ifndef ATOMRT_BENCH_CUDA_WORK_CUH
#define ATOMRT_BENCH_CUDA_WORK_CUH

#include <atomrt/atomic_ref.cuh>

/* All three words are equal, so that a torn one shows. */
struct value {
    unsigned long long words[3];
};

struct tally {
    unsigned long long written, seen;
    bool is_torn;
};

/* Thread t uses object t / neighbours % objects. */
struct work {
    void *memory;
    atomrt::lock_table locks;
    tally *tallies; /* one for each thread */
    unsigned neighbours, objects;
    unsigned rounds;
    bool writes;
};

/* Not seq_cst, for which cuda::atomic's lock leaves the fence out. */
template <class Atomic> __device__ __forceinline__ void do_work(const work &job, Atomic &&atomic)
{
    unsigned thread = blockIdx.x * blockDim.x + threadIdx.x;
    tally own = {};
    for (unsigned round = 0; round < job.rounds; round++) {
        unsigned long long next = job.writes ? thread + round + 1ULL : 0;
        value old = job.writes ? atomic.exchange({{next, next, next}}, cuda::memory_order_acq_rel)
                               : atomic.load(cuda::memory_order_acquire);
        own.written += next;
        own.seen += old.words[0];
        own.is_torn |= old.words[0] != old.words[1] || old.words[0] != old.words[2];
    }
    job.tallies[thread] = own;
}

template <class Object> __device__ __forceinline__ Object &object_of(const work &job)
{
    unsigned thread = blockIdx.x * blockDim.x + threadIdx.x;
    return static_cast<Object *>(job.memory)[thread / job.neighbours % job.objects];
}

using atomrt_ref = atomrt::atomic_ref<value, cuda::thread_scope_device>;

__global__ void by_plain_lock(work job);

#endif
