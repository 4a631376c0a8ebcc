/*
 * Each kernel has one locked operation, and then waits for its whole warp. CUDA compilers use the
 * header, and Clang's C the library.
 */
#include "cuda/programs/kernels.h"

#include <atomrt/ptx.h>

typedef struct {
    double x, y, z;
} vector;

#ifdef __CUDACC__
#include <atomrt/atomic_ref.cuh>

#define TABLE , atomrt::lock_table locks
#define REF(object) atomrt::atomic_ref<vector>(*(object), locks)
#define LOAD(object) (seen = REF(object).load(atomrt::memory_order_relaxed))
#define COMPARE(object) (seen.x = REF(object).compare_exchange_strong(seen, out[1]))
#define UPDATE(object) (seen = REF(object).fetch_update([](vector old) { return old.x++, old; }))
#else
#define TABLE
#define LOAD(object) __atomic_load(object, &seen, __ATOMIC_RELAXED)
#define COMPARE(object) \
    (seen.x = \
         __atomic_compare_exchange(object, &seen, out + 1, 0, __ATOMIC_SEQ_CST, __ATOMIC_SEQ_CST))
#define UPDATE(object) __atomic_exchange(object, out + 1, &seen, __ATOMIC_SEQ_CST)
#endif

#define CASE(name, ...) \
    KERNEL name(vector *out, vector *global TABLE) \
    { \
        __shared__ vector storage; \
        vector *shared = (vector *)&storage; \
        vector seen = *out; \
        *shared = *global; \
        __syncthreads(); \
        __VA_ARGS__; \
        out->x = seen.x + shared->y; \
    }

CASE(shared_update, UPDATE(shared), __syncthreads())
CASE(shared_load, LOAD(shared), __syncthreads())
CASE(shared_warp, UPDATE(shared), ATOMRT_PTX_WARP_SYNC(~0U))
CASE(global_update, UPDATE(global), __syncthreads())
CASE(own_update, UPDATE(global + ATOMRT_PTX_SREG(tid.x) % 5), __syncthreads())
CASE(global_compare, COMPARE(global), __syncthreads())
CASE(global_shuffle, UPDATE(global), seen.x = ATOMRT_PTX_SHFL(idx, (float)seen.x, 0, 31, ~0U))
CASE(global_ballot, COMPARE(global), seen.x = ATOMRT_PTX_VOTE(ballot, seen.x, ~0U))
