/* For CUDA programs that test themselves, in the interpreter or on a GPU. */
#ifndef TESTS_CUDA_HARNESS_CUH
#define TESTS_CUDA_HARNESS_CUH

#include "kernels.h"

#include <atomrt/atomic_ref.cuh>

extern "C" {
#include "support/cases.h"
}

#define REQUIRE_NONE(line) \
    ((line) == UNSUPPORTED ? skip("it needs a newer GPU") \
     : (line)              ? fail_at(__FILE__, line, "an expectation") \
                           : (void)0)

#define FINISH(failure) (REQUIRE(cudaDeviceSynchronize() == cudaSuccess), REQUIRE_NONE(*(failure)))

/* Zeroed memory that both sides can reach, until the case ends. */
template <class T> T *managed(size_t count = 1)
{
    int devices = 0;
    if (cudaGetDeviceCount(&devices) != cudaSuccess || devices == 0)
        skip("no CUDA device");
    void *memory = nullptr;
    REQUIRE(cudaMallocManaged(&memory, count * sizeof(T)) == cudaSuccess);
    return static_cast<T *>(memset(memory, 0, count * sizeof(T)));
}

inline atomrt::lock_table table(unsigned count = 1021)
{
    return {managed<unsigned>(count), count};
}

/* In clusters of two blocks. */
template <class Kernel, class... Arguments>
void launch_in_pairs(Kernel kernel, unsigned blocks, unsigned threads, Arguments... arguments)
{
    cudaLaunchAttribute cluster = {};
    cluster.id = cudaLaunchAttributeClusterDimension;
    cluster.val.clusterDim = {2, 1, 1};
    cudaLaunchConfig_t launch = {blocks, threads, 0, nullptr, &cluster, 1};
    if (cudaLaunchKernelEx(&launch, kernel, arguments...) != cudaSuccess)
        skip("clusters need sm_90");
}

template <class Unit, size_t Count> struct array {
    Unit at[Count];
};

#endif
