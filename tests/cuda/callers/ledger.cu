// Every GPU thread updates one 24-byte struct. Without a device, it reports itself as skipped.
#include <cstdio>

struct totals {
    long count, sum, squares;
};

#ifdef __NVCC__
// nvcc takes the builtins for host functions, so its code goes through C that Clang compiled.
extern "C" __device__ void record(totals *shared, long value);
#else
#define DEVICE __device__
#include "record.h"
#endif

__global__ void record_all(totals *shared)
{
    record(shared, threadIdx.x);
}

int main()
{
    const long blocks = 64;
    const long threads = 128;
    int devices = 0;
    if (cudaGetDeviceCount(&devices) != cudaSuccess || devices == 0) {
        std::puts("skip: no CUDA device");
        return 77;
    }
    totals *shared;
    totals result = {};
    if (cudaMalloc(&shared, sizeof result) != cudaSuccess ||
        cudaMemset(shared, 0, sizeof result) != cudaSuccess)
        return 1;
    record_all<<<blocks, threads>>>(shared);
    if (cudaMemcpy(&result, shared, sizeof result, cudaMemcpyDeviceToHost) != cudaSuccess)
        return 1;
    bool kept = result.count == blocks * threads &&
                result.sum == blocks * threads * (threads - 1) / 2 &&
                result.squares == blocks * threads * (threads - 1) * (2 * threads - 1) / 6;
    std::puts(kept ? "ok: the GPU kept every update" : "not ok: the GPU lost updates");
    return !kept;
}
